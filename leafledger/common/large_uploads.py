"""Uploads that are too large for memory, in files that a killed server does not leave for good."""

from typing import Any

from django.core.files.uploadhandler import TemporaryFileUploadHandler

from leafkit.scratch import scratch_file


class ScratchUploadHandler(TemporaryFileUploadHandler):
    def new_file(self, *args: Any, **kwargs: Any) -> None:
        super().new_file(*args, **kwargs)
        # Django's own file has a name that no sweep looks for.
        self.file.close()
        self.file.file = scratch_file()
