from typing import Any

from rest_framework.serializers import Serializer

from leafledger.api import fields
from leafledger.api.endpoints import Call, Endpoint, operation
from tariffs.packages import statuses


class Package(Serializer):
    name = fields.text("Its entry point's name.", "lakeside")
    release = fields.text("Its distribution and version.", "leafledger-lakeside 1.0")
    state = fields.choice("Only an installed one computes.", ["installed", "broken", "removed"])
    rules = fields.texts("The rules that it brings.", "lakeside-jobs-credit")
    tables = fields.texts("The input tables that it brings.", "lakeside discounts")
    message = fields.text("What is wrong, if anything.", "")


class PackageList(Serializer):
    results = Package(many=True)


class Packages(Endpoint):
    tag = "Leaves"

    @operation("list_packages", PackageList)
    def get(self, call: Call) -> Any:
        """List the packages of other leaves that are installed, or ever were."""
        return {"results": statuses()}
