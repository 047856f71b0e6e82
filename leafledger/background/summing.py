"""Stores a large site's summaries whenever its record has changed and come to rest."""

import logging
import subprocess
import sys
import time

import django
from django.db import close_old_connections

log = logging.getLogger(__name__)
_REST_SECONDS = 2
# With fewer, a page works them out as quickly as it would read them.
_LARGE_RESULTS = 2000


def keep_summaries() -> None:
    """Runs for as long as the server does."""
    from audit.memo import last_sealing
    from billing.models import Result
    from billing.records import summaries

    seen = tried = None
    while True:
        try:
            close_old_connections()
            before, seen = seen, last_sealing()
            if before == seen != tried:
                tried = seen
                is_large = Result.objects.all()[_LARGE_RESULTS:].exists()
                if is_large and not summaries.are_stored(seen[0]):
                    # A thread would hold up every request while it worked. -P ignores the folder.
                    subprocess.run([sys.executable, "-P", "-m", __name__], check=True)
        except Exception:
            log.exception("The summaries could not be stored, so pages will be slower")
        time.sleep(_REST_SECONDS)


if __name__ == "__main__":
    django.setup()
    from billing.records import summaries

    summaries.store_all()
