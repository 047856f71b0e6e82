"""Files, read as `leafledger import` reads them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.files.uploadedfile import TemporaryUploadedFile, UploadedFile
from rest_framework.parsers import MultiPartParser
from rest_framework.serializers import Serializer

from audit import ledger
from audit.actors import Permission
from imports.loading import Loaded, import_files, load
from imports.readers import Layout
from leafkit.scratch import scratch_folder
from leafledger.api import fields
from leafledger.api.endpoints import Call, Endpoint, Reasoned, operation
from leafledger.api.forms import serializer_for
from leafledger.api.inputs import layouts, outcomes
from leafledger.forms.uploads import ImportForm, LoadingForm


class _Files(Reasoned):
    file = fields.listing(
        fields.upload(""), "CSV, gzip, zip, workbooks or Green Button XML.", allow_empty=False
    )
    description = layouts.description_as_text("The files' layout, as JSON.")


Upload = serializer_for(LoadingForm, "Upload", _Files)
ImportedUpload = serializer_for(ImportForm, "ImportedUpload", _Files)


class RecognisedFile(Serializer):
    name = fields.text("The file, member or sheet.", "periods.csv", source="origin.name")
    sha256 = fields.sha256("Of the file that was sent.", source="origin.file_sha256")
    table = fields.text("What it holds.", "periods")
    format = fields.text("How it was read.", "CSV")
    header = fields.text("A digest of its headings, if it has any.", "", source="header_digest")
    layout = fields.text("The saved layout that its header found, if any.", "", source="saved_as")
    description = layouts.Description("The layout that it was read by.", source="followed")


class RememberedAnswer(Serializer):
    file = fields.text("The file, member or sheet.", "march.csv")
    option = fields.text("The option that would overrule it.", "unit")
    value = fields.text("As it was answered for an earlier file.", "kWh")


class _Read(Serializer):
    files = RecognisedFile(many=True)
    set_aside = fields.counts("By unknown meter, the readings that were left out.", {"M-9": 96})
    remembered = RememberedAnswer(many=True)


class Imported(outcomes.Saved, _Read):
    pass


class ImportPreview(outcomes.Preview, _Read):
    pass


@contextmanager
def on_disk(uploads: Sequence[UploadedFile]) -> Iterator[list[tuple[Path, str]]]:
    """Each one's path and name. The name that a client gave is never part of a path."""
    with scratch_folder() as folder:
        files = []
        for place, upload in enumerate(uploads):
            if isinstance(upload, TemporaryUploadedFile):
                path = Path(upload.temporary_file_path())
            else:
                path = Path(folder, str(place))
                path.write_bytes(b"".join(upload.chunks()))
            files.append((path, ledger.storable(str(upload.name))))
        yield files


@contextmanager
def tried(call: Call) -> Iterator[Loaded]:
    form = LoadingForm.checked(call.body)
    options = form.options(call.body.get("description", Layout()))
    with on_disk(call.body["file"]) as files, load(files, options, **form.choices()) as loaded:
        yield loaded


def _read(loaded: Loaded) -> dict[str, Any]:
    return {
        "files": loaded.recognised,
        "set_aside": loaded.set_aside,
        "remembered": loaded.recalled,
    }


class FileEndpoint(Endpoint):
    parser_classes = [MultiPartParser]


class Uploads(FileEndpoint):
    @operation("import_files", Imported, body=ImportedUpload, needs=Permission.EDIT, lengthy=True)
    def post(self, call: Call) -> Any:
        """Import files: all of them or none.

        Where a file leaves something unsaid, the problem's type is `option-needed`, and its
        `field` names the option to add.
        """
        form, reason = ImportForm.checked(call.body), call.body["reason"]
        options = form.options(call.body.get("description", Layout()))
        with on_disk(call.body["file"]) as files:
            loaded = import_files(call.actor, files, options, **form.choices(), reason=reason)
        return outcomes.saved(loaded.staged, loaded.event) | _read(loaded)


class UploadPreview(FileEndpoint):
    @operation("preview_files", ImportPreview, body=Upload, lengthy=True)
    def post(self, call: Call) -> Any:
        """Check files, and list the results that they would put out of date."""
        with tried(call) as loaded:
            return outcomes.preview(loaded.staged) | _read(loaded)


class WhatIfFiles(FileEndpoint):
    @operation("what_if_files", outcomes.Impact, body=Upload, lengthy=True)
    def post(self, call: Call) -> Any:
        """Work out what importing files would do to the figures, and store nothing."""
        with tried(call) as loaded:
            return outcomes.impact(loaded.staged)
