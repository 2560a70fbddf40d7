from django.urls import URLPattern, URLResolver, include, path, re_path

from api import documentation, errors, token_pages

urlpatterns: list[URLPattern | URLResolver] = [
    path("accounts/tokens/", token_pages.tokens, name="tokens"),
    path("accounts/tokens/<int:pk>/revoke/", token_pages.revoke, name="token-revoke"),
    path("api/schema/", documentation.schema, name="api-schema"),
    path("api/docs/", documentation.page, name="api-docs"),
    path("api/v1/", include(("api.v1.urls", "v1"))),
    re_path(r"^api/v[0-9]", errors.no_such_route, name="api-unknown"),
]
