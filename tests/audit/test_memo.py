from itertools import count

from audit import ledger
from audit.memo import cached_until_written
from audit.models import Version
from tests.support import RECHARGE, VIEWER


def counter(*models, most=1):
    calls = count(1)
    return cached_until_written(*models, most=most)(lambda key="": next(calls))


def test_an_answer_holds_until_what_it_rests_on_is_written(site):
    of_inputs, of_all = counter(Version), counter()
    assert (of_inputs(), of_all()) == (1, 1)
    with ledger.write(VIEWER) as write:
        write.record("exported", "seals nothing")
    assert (of_inputs(), of_all()) == (1, 1)
    site.load(**RECHARGE)
    assert (of_inputs(), of_all()) == (2, 2)
    site.run()
    assert (of_inputs(), of_all()) == (2, 3)


def test_the_answer_longest_unused_is_dropped(site):
    kept = counter(Version, most=2)
    assert [kept(key) for key in "abacab"] == [1, 2, 1, 3, 1, 4]
