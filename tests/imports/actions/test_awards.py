from imports.actions import awards
from leafkit.book import ALLOCATIONS


def test_a_reduction_shrinks_allocations_only_on_days_when_they_total_more(desk):
    desk.site.load(
        awards="award,first_day,customer,program,awarded_kw\nW,2025-01-01,Made-up Dairy,recharge-ny,200",
        allocations="allocation,first_day,last_day,account,program,kw,award\n"
        "A,2025-01-01,,008,recharge-ny,50,W\nB,2025-07-01,2025-09-30,008,recharge-ny,150,W",
    )
    desk.do(awards.reduce, "W", "2025-04-01", "100")
    assert desk.rows(ALLOCATIONS, "allocation", "first_day", "last_day", "kw")[:4] == [
        ("A", "2025-01-01", "2025-06-30", "50"),
        ("A", "2025-07-01", "2025-09-30", "25"),
        ("A", "2025-10-01", "", "50"),
        ("B", "2025-07-01", "2025-09-30", "75"),
    ]
