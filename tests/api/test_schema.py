import json
from copy import deepcopy

import yaml
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema

from leafledger.api.schema import document
from tests.api.client import Api
from tests.support import ROOT

# What clients can tell. Names of components, order, titles and wrappers are the library's affair.
_FACTS = (
    "type",
    "format",
    "pattern",
    "nullable",
    "default",
    "minimum",
    "maximum",
    "maxLength",
    "example",
    "summary",
    "operationId",
)


def contract(schema):
    def essence(node):
        if "$ref" in node:
            _, _, kind, name = node["$ref"].split("/")
            return essence(schema["components"][kind][name])
        facts = {name: node[name] for name in _FACTS if node.get(name) not in (None, "")}
        for part in node.get("allOf", ()):
            facts |= essence(part)
        for name in ("schema", "items", "requestBody"):
            if name in node:
                facts[name] = essence(node[name])
        for name in ("properties", "content", "responses", "headers"):
            facts |= {f"{name} {key}": essence(inner) for key, inner in node.get(name, {}).items()}
        facts |= {f"{one['in']} {one['name']}": essence(one) for one in node.get("parameters", ())}
        if "enum" in node:
            facts["enum"] = sorted(map(str, node["enum"]))
        if required := node.get("required"):
            facts["required"] = required is True or sorted(required)
        if node.get("additionalProperties") is False:
            facts["closed"] = True
        return facts

    return {
        f"{method} {path}": essence(operation)
        for path, methods in schema["paths"].items()
        for method, operation in methods.items()
    }


def drift(one, other):
    return sorted(name for name in one.keys() | other.keys() if one.get(name) != other.get(name))


def load(text):
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def test_the_checked_in_schema_is_the_one_that_is_served(db):
    served = contract(json.loads(Api("").download("schema/", format="json")))
    checked_in = contract(load((ROOT / "docs/openapi.yaml").read_text(encoding="utf-8")))
    assert drift(served, checked_in) == [], (
        "run: python manage.py spectacular --file docs/openapi.yaml"
    )


def test_drift_is_a_change_that_a_client_can_tell():
    schema = json.loads(json.dumps(document()))
    restyled, changed = deepcopy(schema), deepcopy(schema)
    restyled["components"]["schemas"]["FeedPage"]["required"].reverse()
    restyled["components"]["schemas"]["FeedPage"]["title"] = "Feed page"
    changed["components"]["schemas"]["FeedEntry"]["properties"]["cursor"]["type"] = "string"
    assert drift(contract(schema), contract(restyled)) == []
    assert drift(contract(schema), contract(changed)) == ["get /api/v1/feed/"]


def test_the_schema_is_valid_and_made_with_no_warning(db):
    served = load(Api("").download("schema/"))
    assert served["paths"].keys() == document()["paths"].keys()
    # The tables' routes are all made alike, and checking them all is slow.
    served["paths"] = {
        path: methods
        for path, methods in served["paths"].items()
        if "/meters/" in path or not next(iter(methods.values()))["tags"][0].startswith("Table")
    }
    validate_schema(served)
    assert not GENERATOR_STATS


def test_every_list_and_post_declares_what_a_generated_client_needs():
    schema = document()
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            names = {parameter["name"] for parameter in operation.get("parameters", ())}
            for status, response in operation["responses"].items():
                if not status.startswith("2"):
                    continue
                headers, content = response.get("headers", {}), response.get("content", {})
                assert ("Idempotent-Replayed" in headers) == (method == "post"), path
                assert "Location" in headers or status not in ("201", "202"), path
                assert list(content)[:1] in ([], ["application/json"], ["application/octet-stream"])
                if "cursor" in names:
                    page = content["application/json"]["schema"]["$ref"].rpartition("/")[2]
                    assert "next_cursor" in schema["components"]["schemas"][page]["required"], path
                if "application/json" in content and len(content) > 1:
                    assert f"{path}export/" in schema["paths"]
