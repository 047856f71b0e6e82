"""What drf-spectacular needs to be told."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerExtension


class AutoSchema(openapi.AutoSchema):
    def get_tags(self) -> list[str]:
        return [self.view.tag]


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
