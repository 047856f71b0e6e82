"""What `leafledger calc` asks for, so that a rule can be computed with no book."""

from typing import NamedTuple


class Form(NamedTuple):
    """Options go by their names in `leafledger.calc.terms.OPTIONS`.

    The rule's own `needs` and `programs` are added to it, so most rules leave it empty.
    """

    # One option of each group is needed.
    needs: tuple[tuple[str, ...], ...] = ()
    takes: tuple[str, ...] = ()
    is_priced: bool = False

    def uses(self, option: str) -> bool:
        return option in ("adjustment", *self.takes) or any(option in one for one in self.needs)
