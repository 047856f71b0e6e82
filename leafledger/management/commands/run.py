from argparse import ArgumentParser
from collections.abc import Callable
from typing import Any

from django.conf import settings

from billing.computing import cursors, runs
from billing.models import Run, Standing, State
from leafledger.cli.base import LeafledgerCommand, most_cores
from tariffs import packages


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--recheck", action="store_true", help="compare every result with its inputs"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["recheck"]:
            cursors.start_over(self.actor, reason=self.reason)
        run = runs.start(self.actor, reason=self.reason)
        with self.progress() as progress:
            finish_run(run, progress)
        counts = runs.progress_of(run).counts
        self.say(f"Run {run.pk}: {runs.describe(counts)}.")
        self.say(*packages.troubles())
        if runs.PUT_OFF in counts:
            self.fail("An error in a package, logged above, left its work for the next run.")
        if Standing.objects.filter(state=State.FAILED).exists():
            self.fail("Some calculations failed. `leafledger results --state failed` lists them.")


def finish_run(run: Run, progress: Callable[[str], None]) -> None:
    """On the broker's workers if there is a broker, and else on this machine's cores."""

    def report(state: runs.Progress) -> None:
        progress(f"{state.done:,} of {state.total:,} subjects: {runs.describe(state.counts)}")

    if settings.HAS_BROKER:
        from leafledger.background.run_queue import finish_with_workers

        finish_with_workers(run, report)
    else:
        runs.finish_here(run, report, cores=most_cores())
