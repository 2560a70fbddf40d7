"""What a field sheet needs to work with no network, and where it sends its typing afterwards."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.request import RawPostDataException
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from pydantic import ValidationError

from accounts.access import Can, find, require, user_of
from core.countries import take_date_order
from core.history import Refused
from core.section_form import SectionForm
from core.too_large import cause_of
from methods.guidance.describe import guidance_for
from methods.schema.errors import InputError
from methods.schema.reader import read_json
from projects.models import StackTest
from runs.models import Run
from runs.offline.merging import values_of
from runs.offline.syncing import Sync, receive
from runs.planning.working import planned_gas
from runs.testfile import build_test_file


def for_the_tablet(request: HttpRequest, run: Run, sheet: SectionForm) -> dict[str, Any]:
    """The context for offline use. It is empty after a refused POST, whose boxes are not saved."""
    if request.method == "POST":
        return {}
    test_file = build_test_file(run.test, [])
    test_file.pop("inlet", None)
    try:
        guidance, fault = guidance_for(test_file, sheet.system), ""
    except InputError as error:
        guidance, fault = None, str(error)
    if guidance and guidance["assumed"]:
        planned = planned_gas(run.test)
        for box in guidance["assumed"]:
            box["planned"] = planned.get(box["name"], "")
    return {
        "guidance": guidance,
        "guidance_fault": fault,
        "tablet": {
            "test": run.test_id,
            "run": run.pk,
            "version": run.version,
            "system": sheet.system,
            "base": values_of(sheet) if run.pk else {},
            "title": str(run.test),
            "sync_url": reverse("run-sync", args=[run.test_id]),
            "next_url": reverse("run-new", args=[run.test_id]),
            "worker_url": reverse("sheet-worker"),
            "login_url": reverse("login"),
        },
    }


@require_POST
def sync(request: HttpRequest, pk: int) -> HttpResponse:
    test, user = find(request, StackTest, pk), user_of(request)
    require(request, Can.RECORD, test.programme.firm_id)
    try:
        sent = Sync.model_validate(read_json(request.body, "request"))
    except RequestDataTooBig as error:
        return JsonResponse({"refusal": cause_of(error)}, status=400)
    except RawPostDataException:
        return JsonResponse({"refusal": "Send JSON, and not a form."}, status=400)
    except InputError as error:
        return JsonResponse({"refusal": str(error)}, status=400)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "the body"
        return JsonResponse({"refusal": f"In {where}: {first['msg']}."}, status=400)
    if sent.user != user.pk:
        refusal = "This was typed by someone else. They must log in to send it."
        return JsonResponse({"refusal": refusal}, status=403)
    take_date_order(sent.date_order)
    try:
        return JsonResponse(receive(sent, test, user))
    except Refused as refused:
        return JsonResponse({"refusal": str(refused)}, status=409)


@login_not_required
@never_cache
def worker(request: HttpRequest) -> HttpResponse:
    """Served from the root, since a service worker controls only the addresses below its own."""
    return render(request, "runs/sheet-worker.js", content_type="text/javascript")
