"""What drf-spectacular needs to be told."""

from functools import cache
from http import HTTPStatus
from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerExtension
from drf_spectacular.generators import SchemaGenerator


class AutoSchema(openapi.AutoSchema):
    def get_tags(self) -> list[str]:
        return [self.view.tag]


@cache
def document() -> dict[str, Any]:
    """It is the same for every request, and takes a while to make."""
    return SchemaGenerator().get_schema(public=True)


def state_errors_once(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    shared = result["components"].setdefault("responses", {})
    for methods in result["paths"].values():
        for operation in methods.values():
            for status, response in operation["responses"].items():
                if int(status) >= HTTPStatus.BAD_REQUEST:
                    shared[f"Problem{status}"] = response
                    operation["responses"][status] = {
                        "$ref": f"#/components/responses/Problem{status}"
                    }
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
