from typing import Any

from billing.review import corrections
from leafkit import exact
from leafkit.words import counted
from leafledger.cli.base import LeafledgerCommand


class Command(LeafledgerCommand):
    def handle(self, *args: Any, **options: Any) -> None:
        waiting = corrections.waiting()
        for correction in waiting:
            lines = [f"Correction {correction.id}: {counted(len(correction.rebills), 'rebill')}"]
            lines += (
                f"  Event {event.seq}, by {event.actor}: {event.summary}"
                + (f". Reason: {event.reason}" if event.reason else "")
                for event in correction.events
            )
            for total in correction.totals:
                before, after, change = map(
                    exact.grouped, (total.before, total.after, total.change)
                )
                lines.append(
                    f"  {total.rule} {total.name}: {before} to {after}, by {change} {total.unit}"
                )
            if first_bills := correction.difference.first_bills:
                lines.append(f"  Linked first bills, not in the totals: {len(first_bills):,}")
            lines.append(f"  Results: {' '.join(map(str, correction.result_ids))}")
            self.show("\n".join(lines))
        if not waiting:
            self.say("No rebill waits for review.")
