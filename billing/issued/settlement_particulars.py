"""What a row of the NYPA report says besides its kW and kWh: whose it is, and what was metered."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from accounts.models import AccountDetail, Allocation
from audit import bulk
from audit.bulk import among
from billing.models import Result
from billing.records.shares import THOUSAND, Share, apportion
from imports.actions.rows import nearest
from leafkit.book import ACCOUNTS, ALLOCATIONS
from leafkit.exact import RATIO, fixed, fraction
from leafkit.tables import rows_by


class Particulars(NamedTuple):
    """Each is blank where it is not known."""

    customer: str = ""
    award: str = ""
    zone: str = ""
    # These three are the account's, so each of its allocations repeats them.
    metered_kwh: str = ""
    max_demand_kw: str = ""
    ratio: str = ""
    nypa_capacity_kw: str = ""


def particulars_of(
    only_lines: Mapping[int, str], shares: Mapping[int, Sequence[Share]]
) -> Iterator[tuple[tuple[int, str], Particulars]]:
    """By result and allocation. Customer, award and zone are those now on file for its last day."""
    for ids in bulk.chunks(only_lines):
        results = list(Result.objects.filter(among(ids)))
        details = AccountDetail.objects.filter(account__in={result.subject for result in results})
        accounts = rows_by((detail.as_row() for detail in details), "account")
        names = {share.allocation for number in ids for share in shares[number]}
        with_award = Allocation.objects.filter(allocation__in=names).exclude(award="")
        awarded = rows_by((allocation.as_row() for allocation in with_award), "allocation")
        for result in results:
            day, span, parts = str(result.last_day), result.period.span, shares[result.id]
            lines = {ln.name: ln.value for ln in result.limited_to(only_lines[result.id]).lines}
            account = nearest(ACCOUNTS, accounts[result.subject] or [{}], day)
            capacities = _capacities(lines, parts)
            for name in (share.allocation for share in parts):
                rows = (row for row in awarded[name] if ALLOCATIONS.span_of(row).overlap(span))
                particulars = Particulars(
                    account.get("customer", ""),
                    max(rows, key=ALLOCATIONS.span_of, default={}).get("award", ""),
                    account.get("zone", ""),
                    lines.get("metered_kwh", ""),
                    lines.get("max_demand_kw", ""),
                    lines.get("billing_ratio") or _energy_ratio(lines, parts),
                    capacities.get(name, ""),
                )
                yield (result.id, name), particulars


def _energy_ratio(lines: Mapping[str, str], shares: Sequence[Share]) -> str:
    metered = fraction(lines.get("metered_kwh", "0"))
    if not metered or any(share.unbilled == "kwh" for share in shares):
        return ""
    return fixed(Fraction(sum(share.kwh for share in shares), THOUSAND) / metered, RATIO.places)


def _capacities(lines: Mapping[str, str], shares: Sequence[Share]) -> dict[str, str]:
    """Divided by the kW of the last day's allocations, so that the column adds up."""
    if "nypa_capacity_kw" not in lines:
        return {}
    weights = {
        share.allocation: fraction("0" if share.ended_kw else share.allocated_kw or "0")
        for share in shares
    }
    parts = apportion(int(fraction(lines["nypa_capacity_kw"]) * THOUSAND), weights)
    return {name: fixed(Fraction(part, THOUSAND), 3) for name, part in parts.items()}
