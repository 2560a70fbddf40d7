"""The `fluebook` command with one more page: the base template, empty, for a signed-in user."""

import os

import django
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from config.cli import main

EMPTY_PAGE = "/empty/"


def _empty(request: HttpRequest) -> HttpResponse:
    return render(request, "base.html")


def add_empty_page() -> None:
    from config.urls import urlpatterns

    urlpatterns.append(path(EMPTY_PAGE[1:], _empty))


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    django.setup()
    add_empty_page()
    main()
