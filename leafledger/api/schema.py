"""What drf-spectacular needs to be told."""

from functools import cache
from http import HTTPStatus
from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerExtension
from drf_spectacular.generators import SchemaGenerator

from leafledger.api import problems


class AutoSchema(openapi.AutoSchema):
    def get_tags(self) -> list[str]:
        return [getattr(self.view, "tag", "")]


@cache
def document() -> dict[str, Any]:
    """It is the same for every request, and takes a while to make."""
    return SchemaGenerator().get_schema(public=True)


def finish(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Adds what holds for every operation."""
    errors = result["components"].setdefault("responses", {})
    for methods in result["paths"].values():
        for operation in methods.values():
            for parameter in operation.get("parameters", ()):
                if parameter["in"] == "query" and not parameter.get("required"):
                    parameter["allowEmptyValue"] = True
                elif (parameter["in"], parameter["name"]) == ("path", "id"):
                    parameter["example"] = 1
            responses = operation["responses"]
            for status in responses:
                if int(status) >= HTTPStatus.BAD_REQUEST:
                    error = errors[f"Problem{status}"] = responses[status]
                    error["content"][problems.MEDIA_TYPE]["example"] = problems.example(int(status))
                    responses[status] = {"$ref": f"#/components/responses/Problem{status}"}
    return result


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "leafledger.api.access.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "From `leafledger token add`."}


class ClosedObject(OpenApiSerializerExtension):
    target_class = "leafledger.api.fields.Strict"
    match_subclasses = True

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        mapped = auto_schema._map_serializer(self.target, direction, bypass_extensions=True)
        return {"properties": {}} | mapped | {"additionalProperties": False}
