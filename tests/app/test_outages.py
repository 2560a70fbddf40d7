"""What a 503 says about saving. tests/faults brings real outages about."""

import pytest
from botocore.exceptions import EndpointConnectionError
from django.db import OperationalError, connection, transaction
from django.http import HttpResponse
from django.test import Client
from django.urls import include, path

from core.models import Job

pytestmark = [pytest.mark.urls(__name__), pytest.mark.django_db(transaction=True)]


def view(request, when):
    with transaction.atomic():
        Job.objects.create(kind="trial", subject_id=1)
        if when == "before":
            raise OperationalError
        if when == "s3":
            raise EndpointConnectionError(endpoint_url="the store")
        if when == "bug":
            raise OSError("A parser's complaint")
    if when == "after":
        raise OperationalError
    return HttpResponse()


view.login_required = False
urlpatterns = [
    path("trial/<when>", view),
    path("api/trial/<when>", view),
    path("", include("config.urls")),
]


def post(address):
    return Client(raise_request_exception=False).post(address)


@pytest.mark.parametrize(
    ("when", "words", "rows"),
    [
        ("before", "The database is not available. Nothing that you just sent was saved.", 0),
        ("after", "The database is not available. What you sent may have been saved", 1),
        ("s3", "The file store is not available, or is full. Nothing that you just sent", 0),
    ],
)
def test_the_answer_says_whether_anything_was_saved(when, words, rows):
    page = post(f"/trial/{when}")
    assert (page.status_code, page["Retry-After"], Job.objects.count()) == (503, "10", rows)
    assert words in page.text
    assert post(f"/api/trial/{when}").json()["detail"].startswith(words)


def test_a_commit_whose_answer_is_lost_is_not_called_unsaved(monkeypatch):
    def commit_unheard():
        connection.connection.commit()
        raise OperationalError

    with monkeypatch.context() as patch:
        patch.setattr(connection, "_commit", commit_unheard)
        assert "may have been saved" in post("/trial/never").text
    assert Job.objects.count() == 1


def test_a_fault_of_our_own_is_not_called_an_outage():
    assert post("/trial/bug").status_code == 500
