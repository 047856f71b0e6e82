from typing import Any

from leafledger import environment

REST_FRAMEWORK: dict[str, Any] = {
    # Every route's default, so a route that is added later refuses a party too.
    "DEFAULT_AUTHENTICATION_CLASSES": ["leafledger.common.access.Bearer"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["leafledger.api.intake.TokenRate"],
    "DEFAULT_THROTTLE_RATES": {"token": environment.rate("LEAFLEDGER_API_RATE", "3000/minute")},
    "DEFAULT_PARSER_CLASSES": ["leafledger.api.intake.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "leafledger.api.intake.FormatByParameter",
    "DEFAULT_SCHEMA_CLASS": "leafledger.api.schema.AutoSchema",
    "EXCEPTION_HANDLER": "leafledger.api.problems.answer",
    # An error may quote text that UTF-8 cannot hold.
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Leafledger",
    "VERSION": "1",
    "DESCRIPTION": """\
Billing figures for five New York tariff leaves, and the inputs that they are computed from.

* **To bill**, follow `/feed/` and keep its cursor, or take `/bill-files/`.
* **Decimals are strings**, both ways. Days are New York days, and `last_day` is inclusive.
* **Lists** come as `{"results": [...], "next": URL or null}`. Follow `next`, or send
  `next_cursor` back as `cursor`. A list's `export/` route gives all of it as CSV, xlsx or Parquet.
* **An unknown parameter** is an error, and a blank one is as if it were left out.
* **Errors** are RFC 9457 problem details. Each of their `errors` names a field.
* **A POST** may carry an `Idempotency-Key`. An update must carry `If-Match`.

Every name and figure in the examples is made up.
""",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "POSTPROCESSING_HOOKS": ["leafledger.api.schema.finish"],
}
