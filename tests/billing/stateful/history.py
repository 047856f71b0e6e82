"""Steps that enter, change and withdraw what another system billed."""

from decimal import Decimal

from billing.models import Standing, State
from billing.models.reviews import approvals_in_force
from billing.records.billed_periods import billed_results
from leafkit.errors import Refused
from tariffs.rules import all_rules
from tests.billing.stateful import promises
from tests.billing.stateful.book import ACCOUNTS, CHARGE, RECHARGE, RULES, as_files, day
from tests.support import ANALYST


class History:
    def __init__(self, walk):
        self.walk, self.site, self.rng = walk, walk.site, walk.rng
        # The rows on file, by subject, rule and first day.
        self.rows = {}

    def enter(self):
        """Mostly one of our periods, a little off our figures. Now and then other days."""
        period = self.walk.edits.pick("periods")
        account, first, last = (period[name] for name in ("account", "first_day", "last_day"))
        rule = self.rng.choice(RULES[ACCOUNTS[account]])
        if self.rng.random() < 0.2:
            first, last = sorted(day(self.rng.randrange(1, 15)) for _ in range(2))
        found = self.site.results(account=account, rule=rule, day=first)
        ours = {line.name: line.value for result in found for line in result.lines}
        lines = {
            all_rules()[rule].customer_line,
            *self.rng.sample(list(all_rules()[rule].lines), 2),
        }
        if rule == RECHARGE:
            lines = set(self.rng.sample(sorted(lines | {"nypa_kwh", "nypa_demand_kw"}), 3))
        rows = [
            {
                "subject": account,
                "rule": rule,
                "first_day": first,
                "last_day": last,
                "name": name,
                "value": str(Decimal(ours.get(name, "50")) + self.rng.choice([0, 0, 1])),
                "billed_on": "2025-04-01",
                "bill": f"B-{first}",
            }
            for name in sorted(lines)
        ]
        is_new = (account, rule, first) not in self.rows
        if self._save((account, rule, first), rows) and is_new:
            standing = Standing.objects.get(subject=account, rule=rule, first_day=first)
            assert standing.state == State.BILLED

    def amend(self):
        if self.rows:
            key = self.rng.choice(sorted(self.rows))
            first, *rest = self.rows[key]
            self._save(key, [first | {"value": str(Decimal(first["value"]) + 1)}, *rest])

    def withdraw(self):
        if self.rows:
            self._save(self.rng.choice(sorted(self.rows)), [])

    def _save(self, key, rows):
        self.walk.check_reports()
        held, allowed = self.rows.get(key, []), self._allows(key, rows)
        if rows == held:
            return False
        names = {row["name"] for row in rows}
        gone = [row | {"withdrawn": "yes"} for row in held if row["name"] not in names]
        before = self._as_listed(key)
        try:
            file = as_files({"billed": [*(row | {"withdrawn": ""} for row in rows), *gone]})
            event = self.site.load(ANALYST, "From the old system", **file).event
        except Refused:
            assert not allowed
            return False
        assert allowed or not event
        self.rows = {row_key: kept for row_key, kept in (self.rows | {key: rows}).items() if kept}
        for follower in (self.walk.follower, self.walk.adder):
            follower.start_from(before, self._as_listed(key))
        self.walk.edits.reached.append((key[0], day(1), day(31)))
        self.check()
        return True

    def _allows(self, key, rows):
        period = dict(zip(("subject", "rule", "first_day"), key, strict=True))
        if approvals_in_force().filter(**{f"result__{n}": value for n, value in period.items()}):
            return False
        return not rows or not any(
            str(other.first_day) != key[2]
            and str(other.first_day) <= rows[0]["last_day"]
            and str(other.last_day) >= key[2]
            for other in self.site.results(account=key[0], rule=key[1], of_record=True)
        )

    def _as_listed(self, key):
        stored = billed_results([key[0]]).values()
        own = (one for one in stored if (one.rule, str(one.first_day)) == key[1:])
        return next((self.walk.api.get(f"results/{one.id}/") for one in own), None)

    def check(self):
        """The record holds the rows as they were given, and other lines never join them."""
        given = {
            (*key, row["name"]): Decimal(row["value"])
            for key, rows in self.rows.items()
            for row in rows
        }
        assert promises.billed_elsewhere() == given
        of_record = promises.figures_of_record(self.site)
        assert {line for line in of_record if line[:3] in self.rows} <= given.keys()
        assert set(self.walk.now(promises.days_of_record, self.site).values()) <= {1}

    def check_what_builds_on_it(self):
        """After a run, a charge rests on the balance that was billed while that stands."""
        for standing in Standing.objects.filter(rule=RECHARGE, state=State.BILLED):
            record = standing.record
            if not record or record.last_day != standing.last_day or standing.latest.is_void:
                continue
            billed = {line.name: line.value for line in record.lines}
            for charge in self.site.results(rule=CHARGE, day=record.first_day):
                supplied = [line.value for line in charge.lines if line.name == "supplied_kwh"]
                if "balance_kwh" in billed and supplied and not charge.is_billed:
                    assert supplied == [billed["balance_kwh"]], charge
