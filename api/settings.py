from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["api.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "api.bodies.OneRepresentation",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "api.schema.OperationSchema",
    "EXCEPTION_HANDLER": "api.errors.answer",
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Fluebook API",
    "VERSION": "1",
    "DESCRIPTION": (
        "From a programme to its signed report, with the rules and history of the pages.\n\n"
        "- Make a token at [/accounts/tokens/](/accounts/tokens/), and send it as "
        "`Authorization: Bearer TOKEN`. It acts as you.\n"
        '- A reading is a string with its unit, such as `"0.80 inH2O"`. A time has its offset.\n'
        "- `PATCH` takes the `version` that you read, and changes only the keys that you send.\n"
        "- A `POST` with an `Idempotency-Key` header is safe to send again.\n"
        "- What you cannot see is 404, what you may not do is 403, and what cannot be done as "
        "things stand is 409."
    ),
    "COMPONENT_SPLIT_REQUEST": True,
    "COMPONENT_SPLIT_PATCH": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "POSTPROCESSING_HOOKS": [],
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
}
