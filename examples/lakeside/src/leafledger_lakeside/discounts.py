"""The package's own input table. Its import, pages and API routes are made from this."""

from leafkit import Column, Kind, Table

DISCOUNTS = Table(
    "lakeside discounts",
    key=("service_class", "first_day"),
    columns=(
        Column("service_class", example="SC 2"),
        Column("first_day", Kind.DAY),
        Column("per_kwh", Kind.NUMBER, at_least=0, below=1, label="Discount ($/kWh)", unit="$/kWh"),
    ),
    first="first_day",
    # Each row of a service class takes over from the one before it.
    succession=("service_class",),
    title="Lakeside discounts",
    noun="discount",
    about="The made-up discount on Jobs Power, by service class.",
    section="Tariff",
)
