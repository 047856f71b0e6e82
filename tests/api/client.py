"""Clients of the API: one in this process, and one for a real server."""

import csv
import io
import json
import re
import time
from functools import cache
from urllib.parse import urlsplit

import requests
import schemathesis
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from audit import users
from audit.actors import SYSTEM
from audit.models import User
from leafledger.api.schema import document

BASE = "/api/v1/"


def token_of(role, **terms):
    if not User.objects.filter(username=role).exists():
        users.add_user(SYSTEM, role, role, None)
    return users.add_token(SYSTEM, role, **terms)


@cache
def published():
    return schemathesis.openapi.from_dict(json.loads(json.dumps(document())))


def _operation(method, path):
    for template, methods in document()["paths"].items():
        if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", template), path) and method in methods:
            return published()[template][method], methods[method]
    return None, None


class Api:
    """Each answer must have the status that the test expects, and keep to the schema."""

    def __init__(self, token):
        self.token = token
        self.client = Client(headers={"Authorization": f"Bearer {token}"} if token else {})

    def send(self, method, path, status=200, headers=None, **options):
        url = path if "://" in path else BASE + path
        response = getattr(self.client, method)(url, headers=headers, **options)
        response.body = response.getvalue()
        assert response.status_code == status, response.body
        operation, described = _operation(method, urlsplit(url).path)
        if operation:
            assert str(status) in described["responses"]
            received = {name.lower(): [value] for name, value in response.items()}
            request = requests.Request(method, "http://testserver/").prepare()
            operation.validate_response(
                schemathesis.Response(status, received, response.body, request, 0, False)
            )
        return response

    def write(self, method, path, body=None, status=200, **headers):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        text = body if isinstance(body, str | bytes) else json.dumps(body or {})
        return self.send(method, path, status, named, data=text, content_type="application/json")

    def get(self, path, status=200, **query):
        return self.send("get", path, status, query_params=query or None).json()

    def post(self, path, body=None, status=200, **headers):
        return self.write("post", path, body, status, **headers).json()

    def upload(self, path, files, status=200, headers=None, **options):
        sent = [
            SimpleUploadedFile(name, text if isinstance(text, bytes) else text.encode())
            for name, text in files.items()
        ]
        return self.send("post", path, status, headers, data={"file": sent, **options}).json()

    def download(self, path, **query):
        return self.send("get", path, query_params=query).body

    def csv(self, path, **query):
        return read_csv(self.download(path, format="csv", **query))

    def all(self, path, **query):
        page = self.get(path, **query)
        found = page["results"]
        while page["next"]:
            page = self.get(page["next"])
            found += page["results"]
        return found


class Remote:
    """A real server, which the test has started."""

    def __init__(self, address, token):
        self.base, self.token = address + BASE, token

    def send(self, method, path, body=None, headers=None, **options):
        with requests.Session() as session:
            session.trust_env = False
            headers = {"Authorization": f"Bearer {self.token}", **(headers or {})}
            url = path if "://" in path else self.base + path
            return session.request(method, url, json=body, headers=headers, timeout=300, **options)

    def __call__(self, method, path, body=None, **options):
        response = self.send(method, path, body, **options)
        assert response.ok, response.text
        return response.json() if response.content else None

    def run(self):
        run = self("POST", "runs/", {})
        while self("GET", f"runs/{run['id']}/")["phase"] == "running":
            time.sleep(0.05)


def read_csv(data):
    return list(csv.DictReader(io.StringIO(data.decode(), newline="")))


def faulty(problem):
    """The fields that a problem names."""
    return sorted(error["field"] for error in problem["errors"])


def lines(result):
    return {line["name"]: line["value"] for line in result["lines"]}
