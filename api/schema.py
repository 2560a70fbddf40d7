"""The OpenAPI schema, drawn from what each operation declares."""

import re
from functools import cache
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import Direction, OpenApiParameter, OpenApiResponse

from api import idempotency
from api.listing import PAGING, page_shape
from api.shapes import ERROR, LARGEST_ID, Json, shape, text

_PLAIN_ERROR = shape("PlainError", detail=text())
_REFUSALS = {
    400: "Something sent is wrong. `errors` says where.",
    401: "The token is missing, unknown, revoked or expired.",
    403: "Your roles do not allow this.",
    404: "There is no such record or page, or you cannot see it.",
    409: "This cannot be done as things stand.",
}
_TOO_LARGE = {413: "The body is too large."}
_KEY_REUSED = {422: "The Idempotency-Key was used for a different request."}
_TRY_LATER = {429: "Too many requests. See Retry-After.", 503: "An outage. See Retry-After."}
_VERBS = {"retrieve": "read", "partial_update": "change", "destroy": "remove"}

_page_shape = cache(page_shape)


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "api.authentication.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> Json:
        return {"type": "http", "scheme": "bearer", "description": "From /accounts/tokens/."}


class OperationSchema(AutoSchema):
    view: Any

    @property
    def _takes_key(self) -> bool:
        return self.method == "POST" and not self.view.operation.own_transaction

    def get_operation_id(self) -> str:
        verb = _VERBS.get(self.view.action, self.view.action)
        return f"{self.view.basename}_{verb}".replace("-", "_")

    def get_tags(self) -> list[str]:
        return [self.view.tag]

    def get_summary(self) -> str:
        return str(self.view.operation.summary)

    def get_description(self) -> str:  # type: ignore[override]
        """A list is described by its class."""
        handler = getattr(self.view, self.view.action)
        described = type(self.view) if self.view.action == "list" else handler
        return re.sub(r"\n +", "\n", described.__doc__ or "").strip()

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False

    def _resolve_path_parameters(self, variables: Any) -> list[Json]:
        return []

    def get_override_parameters(self) -> list[Any]:
        declared, parameters = self.view.operation, []
        for name in re.findall(r"{(\w+)}", self.path):
            schema = {"type": "integer", "minimum": 1, "maximum": LARGEST_ID - 1}
            if name != "id" or "a-z" in self.view.lookup_value_regex:
                schema = {"type": "string", "pattern": "^[a-z0-9_-]+$"}
            parameters.append(OpenApiParameter(name, schema, "path"))
        if declared.filters is not None:
            for name, each in {**declared.filters, **PAGING}.items():
                schema = dict(each.schema)
                description = str(schema.pop("description", ""))
                parameters.append(OpenApiParameter(name, schema, description=description))
        for name, choices in declared.choices.items():
            parameters.append(OpenApiParameter(name, {"type": "string", "enum": list(choices)}))
        if self._takes_key:
            parameters.append(
                OpenApiParameter(
                    idempotency.HEADER,
                    {"type": "string", "pattern": idempotency.KEY.pattern},
                    "header",
                    description="Sent again with the same body, this replays the first answer.",
                )
            )
        return parameters

    def get_request_serializer(self) -> Any:
        takes = self.view.operation.takes
        return {"application/json": takes} if isinstance(takes, dict) else takes

    def _get_request_body(self, direction: Direction = "request") -> Any:
        body = super()._get_request_body(direction)  # type: ignore[no-untyped-call]
        return body and body | {"required": True}

    def get_response_serializers(self) -> Any:
        declared = self.view.operation
        gives = declared.gives if declared.filters is None else _page_shape(declared.gives)
        answers: dict[Any, Any] = {declared.status: OpenApiResponse(gives, "Done.")}
        if isinstance(gives, str):
            answers = {(declared.status, gives): OpenApiResponse(OpenApiTypes.BINARY, "The file.")}
        refusals = _REFUSALS | (_TOO_LARGE if self.method != "GET" else {})
        refusals |= _KEY_REUSED if self._takes_key else {}
        return (
            answers
            | {status: OpenApiResponse(ERROR, words) for status, words in refusals.items()}
            | {status: OpenApiResponse(_PLAIN_ERROR, words) for status, words in _TRY_LATER.items()}
        )

    def _map_basic_serializer(self, serializer: Any, direction: Direction) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)  # type: ignore[no-untyped-call]
        schema.pop("description", None)
        properties = schema.get("properties", {})
        for name, each in properties.items():
            each.pop("title", None)
            if "pattern" in each and serializer.fields[name].allow_blank:
                each["pattern"] += "|^$"
        if direction == "request":
            return schema | {"additionalProperties": False}
        return schema | {"required": list(properties)}
