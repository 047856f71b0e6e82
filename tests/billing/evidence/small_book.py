"""A made-up book of one-day periods under every rule, with numbers that are easy to follow."""

from tests.support import readings_csv

DAY = "2025-03-04"  # a Tuesday
AUTUMN = "2024-11-03"  # of 25 hours
TIED_GROUPS = {f"g{number:02}": (1, 4, 7)[number % 3] for number in range(42)}


def table(*rows):
    return "\n".join(rows)


def prices(zone, price):
    return [f"03/04/2025 {hour:02}:00,{zone},1,{price(hour)}" for hour in range(24)]


def statement(month, cost):
    return f"{month},{month}-01,HUD VL,{DAY},{DAY},{cost},0,0,0,0,0,0,0,0,1000"


TABLES = {
    "accounts": table(
        "account,customer,utility,service_class,zone,volts",
        *(f"{name},Made up,chge,3,," for name in ("R", "T", "swap", "many", "tie", "near")),
        "N,Made up,nimo,4,,",
        "young,Made up,nimo,4,,",
        "H,Made up,rge,8,GENESE,480",
        *(f"{name},Made up,coned,9,," for name in ("G", "A", "B", "G2", "C")),
    ),
    "meters": table(
        "meter,account,role,adjustment,first_day,last_day",
        *(f"M{name},{name},load,,," for name in "RTNHABC"),
        "MG,G,generation,,,",
        "MG2,G2,generation,,,",
        "P,,profile,,,",
        "MY,young,load,,,",
        f"old,swap,load,,,{AUTUMN}T10:40",
        f"new,swap,load,2,{AUTUMN}T10:40,",
    ),
    "enrollments": table(
        "account,rule,first_day,basis,groups",
        *(f"{name},recharge-ny,2024-01-01,hourly," for name in ("R", "swap")),
        *(f"{name},recharge-ny,2024-01-01,," for name in ("many", "tie", "near")),
        f"N,niagara-power,{DAY},,",
        "young,niagara-power,2025-03-01,,",
        "H,hourly-supply,2024-01-01,,",
        "H,capacity-charge,2024-01-01,,",
        *(f"{name},standby-offset,2024-01-01,," for name in "GAC"),
        "T,market-price-charge,2024-01-01,,on+off",
    ),
    "periods": table(
        "account,first_day,last_day,kwh,max_kw",
        *(f"{name},{DAY},{DAY},," for name in "RTNHGA"),
        "N,2025-03-03,2025-03-03,,",
        "young,2025-03-01,2025-03-10,,",
        f"C,2025-03-03,{DAY},,",
        f"swap,{AUTUMN},{AUTUMN},,",
        f"many,{DAY},{DAY},1000,600",
        f"tie,{DAY},{DAY},8.193,100",
        f"near,{DAY},{DAY},246913578.000998,100",
    ),
    "allocations": table(
        "allocation,first_day,account,program,kw,loss",
        *(f"{name},2024-01-01,{name},recharge-ny,50," for name in ("R", "swap", "tie", "near")),
        *(f"part {number},2024-01-01,many,recharge-ny,1," for number in range(300)),
        "E,2024-01-01,N,expansion,60,0.1",
        "Y,2024-01-01,young,expansion,10,0.1",
    ),
    "offsets": table(
        "group,account,first_day,kind,generator,percent",
        "one,A,2024-01-01,single-party,G,",
        "one,B,2024-01-01,single-party,G,",
        f"two,C,{DAY},multi-party,G2,50",
    ),
    "prices": table(
        "Time Stamp,Name,PTID,LBMP ($/MWHr)",
        *prices("GENESE", lambda hour: "46.76"),
        *prices("HUD VL", lambda hour: 60 if 14 <= hour < 19 else 20),
    ),
    "capacity": "month,zone,auction_price,spot_price,reserve,additional\n"
    "2025-03,GENESE,3.1,6.2,1.1,0.1",
    "peaks": "year,peak_hour\n2023,2023-07-28T17:00",
    "statements": table(
        "month,effective_date,zone,shape_first_day,shape_last_day,total_cost,generation_cost,"
        "generation_offset,ipp_cost,ipp_offset,ancillary_cost,psc_adjustments,bad_debt_rate,"
        "working_capital_rate,delivery_kwh",
        statement("2025-03", 10500),
        statement("2025-01", "1000000.40"),
    ),
    "groups": table(
        "month,group,profile,full_service_kwh,billed_kwh,adjustment_factor,peak_hours,side",
        "2025-03,flat,P,1000,1000,1,,",
        "2025-03,on,P,1000,1000,1,14-19,on",
        "2025-03,off,P,1000,1000,1,14-19,off",
        *(f"2025-01,{name},P,{sales},1000,1,," for name, sales in TIED_GROUPS.items()),
    ),
    "clean": "year,rec_cost,zec_cost,acp_cost,bad_debt_rate,prior_cost,recovered_actual,"
    "recovered_forecast,billed_kwh\n2024,0,0,0,0,0,0,0,1000",
    # The profile has readings until noon, and its typical day after that.
    "profile": table(*readings_csv("P", DAY, kwh=1, minutes=60).splitlines()[:13]),
    "typical": table(
        "meter,month,day_type,hour,kw",
        *(f"P,3,WKDAY,{hour},1" for hour in range(1, 25)),
        *(f"P,3,WKEND,{hour},9" for hour in range(1, 25)),
    ),
    **{
        f"readings-{meter}": readings_csv(meter, DAY, kwh=kwh)
        for meter, kwh in {"MR": 25, "MT": 25, "MH": 25, "MG": 30, "MA": 10, "MB": 30}.items()
    },
    "readings-MG2": readings_csv("MG2", DAY, kwh=30),
    "readings-MC": readings_csv("MC", "2025-03-03", DAY, kwh=10),
    "readings-MN": readings_csv("MN", "2025-03-03", DAY, kwh=10, minutes=5),
    "readings-MY": readings_csv("MY", "2025-03-01", "2025-03-10", kwh=10, minutes=30),
    "readings-peak": readings_csv("MH", "2023-07-28", kwh="23.38"),
    "readings-old": readings_csv("old", AUTUMN, kwh=10),
    "readings-new": readings_csv("new", AUTUMN, kwh=10),
}
