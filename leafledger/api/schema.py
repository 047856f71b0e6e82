"""What drf-spectacular needs to be told."""

from functools import cache
from http import HTTPStatus
from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerExtension
from drf_spectacular.generators import SchemaGenerator

from leafledger.api import fields, idempotency, problems

# The fields that a row needs unless it is withdrawn, as `ClosedObject` leaves them for `finish`.
_UNLESS_WITHDRAWN = "x-unless-withdrawn"
_HEADERS = {
    idempotency.REPLAYED: "`true` if this is the kept answer to an earlier request with this key.",
    "Location": "Where to get the new record, if it has an address of its own.",
    "Content-Disposition": "The name of the file, if the answer is one.",
    "Retry-After": "How many seconds to wait.",
    "WWW-Authenticate": "The scheme, which is Bearer.",
}


class AutoSchema(openapi.AutoSchema):
    def get_tags(self) -> list[str]:
        return [getattr(self.view, "tag", "")]

    def _insert_field_validators(self, field: Any, schema: dict[str, Any]) -> None:
        super()._insert_field_validators(field, schema)
        if isinstance(field, fields.Value):
            schema.pop("x-spec-enum-id", None)
            stated = {"format": field.form, "pattern": getattr(field, "pattern", "")}
            schema |= {name: value for name, value in stated.items() if value}
            if isinstance(field, fields.Text) and not field.allow_blank:
                schema["minLength"] = 1
            if field.example is not None:
                schema["example"] = field.example


@cache
def document() -> dict[str, Any]:
    """The schema is the same for every request, and takes a while to make."""
    return SchemaGenerator().get_schema(public=True)


def finish(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Adds what holds for every operation."""
    errors = result["components"].setdefault("responses", {})
    for methods in result["paths"].values():
        for method, operation in methods.items():
            _offer_one_format(operation)
            for parameter in operation.get("parameters", ()):
                if parameter["in"] == "query" and not parameter.get("required"):
                    parameter["allowEmptyValue"] = True
                elif (parameter["in"], parameter["name"]) == ("path", "id"):
                    parameter["example"] = 1
            responses = operation["responses"]
            for code, response in responses.items():
                _declare_headers(method, status := int(code), response)
                if status >= HTTPStatus.BAD_REQUEST:
                    example = problems.plain(status, problems.MEANINGS[status])
                    response["content"][problems.MEDIA_TYPE]["example"] = example
                    errors[f"Problem{code}"] = response
                    responses[code] = {"$ref": f"#/components/responses/Problem{code}"}
    return _with_withdrawals(result)


def _offer_one_format(operation: dict[str, Any]) -> None:
    """A generated client would read a file as JSON. It gets files from the `export/` route."""
    for parameter in operation.get("parameters", ()):
        if parameter["name"] == "format" and "json" in parameter["schema"].get("enum", ()):
            parameter["schema"] = parameter["schema"] | {"enum": ["json"]}


def _declare_headers(method: str, status: int, response: dict[str, Any]) -> None:
    may_have = {
        idempotency.REPLAYED: method == "post" and status < HTTPStatus.BAD_REQUEST,
        "Location": status in (HTTPStatus.CREATED, HTTPStatus.ACCEPTED),
        "Content-Disposition": "application/octet-stream" in response.get("content", ()),
        "Retry-After": status in (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE),
        "WWW-Authenticate": status == HTTPStatus.UNAUTHORIZED,
    }
    for name in filter(may_have.get, _HEADERS):
        header = {"schema": {"type": "string"}, "description": _HEADERS[name]}
        response.setdefault("headers", {})[name] = header


def _with_withdrawals(result: dict[str, Any]) -> dict[str, Any]:
    """A row that needs less when it is withdrawn becomes two shapes, and a list takes either."""
    shapes, either = result["components"]["schemas"], {}
    for name, shape in list(shapes.items()):
        if needed := shape.pop(_UNLESS_WITHDRAWN, None):
            withdrawn = {"withdrawn": {"type": "boolean", "enum": [True]}}
            shapes[f"{name}Withdrawal"] = shape | {
                "properties": shape["properties"] | withdrawn,
                "required": [*shape["required"], "withdrawn"],
            }
            shape["required"] = [*shape["required"], *needed]
            place = f"#/components/schemas/{name}"
            either[place] = {"anyOf": [{"$ref": place}, {"$ref": f"{place}Withdrawal"}]}
    for shape in shapes.values():
        for member in shape.get("properties", {}).values():
            if choice := either.get(member.get("items", {}).get("$ref")):
                member["items"] = choice
    return result


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "leafledger.common.access.Bearer"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "From `leafledger token add`."}


class ClosedObject(OpenApiSerializerExtension):
    target_class = "leafledger.api.fields.Strict"
    match_subclasses = True

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        mapped = auto_schema._map_serializer(self.target, direction, bypass_extensions=True)
        if needed := getattr(self.target, "needed_unless_withdrawn", None):
            mapped[_UNLESS_WITHDRAWN] = list(needed)
        return {"properties": {}} | mapped | {"additionalProperties": False}
