"""Calling the API as a user. Each answer is also held to the published schema."""

import json
from functools import cache

import schemathesis
from django.test import Client
from schemathesis.core.transport import Response

from api.models import Token

ROOT = "/api/v1/"


@cache
def openapi():
    return Client().get("/api/schema/").json()


@cache
def _operations():
    return schemathesis.openapi.from_dict(openapi())


def _hold_to_schema(method, path, response):
    operation = _operations().find_operation_by_path(method, path.partition("?")[0])
    if operation is None or response.streaming:
        return
    assert str(response.status_code) in operation.definition.raw["responses"]
    if response.status_code < 300 and response.get("Content-Type") == "application/json":
        headers = {"content-type": ["application/json"]}
        answer = Response(response.status_code, headers, response.content, None, 0, False)
        operation.validate_response(answer, case=operation.Case())


class Api:
    def __init__(self, user):
        self.secret = Token.issue(user, "A test") if user else ""

    def send(self, method, path, body=None, **headers):
        """A body of bytes goes as it is."""
        if self.secret:
            headers.setdefault("authorization", f"Bearer {self.secret}")
        content = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
        response = Client().generic(
            method, ROOT + path, content, "application/json", headers=headers
        )
        _hold_to_schema(method, ROOT + path, response)
        return response

    def do(self, method, path, body=None, **headers):
        response = self.send(method, path, body, **headers)
        assert response.status_code < 300, response.json()
        return response.json() if response.content else None

    def get(self, path):
        return self.do("GET", path)

    def post(self, path, **body):
        return self.do("POST", path, body)

    def patch(self, path, **body):
        return self.do("PATCH", path, {"version": self.get(path)["version"]} | body)

    def refusal(self, method, path, /, **body):
        """The status, the code, and the fields at fault."""
        if method == "PATCH" and "version" not in body:
            body["version"] = self.get(path)["version"]
        response = self.send(method, path, body)
        assert response.status_code >= 400, response.content
        answer = response.json()
        return response.status_code, answer["code"], *(each["field"] for each in answer["errors"])
