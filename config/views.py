from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from accounts.access import Can, user_of
from accounts.models import Organisation
from core.models import ABANDONED_AFTER, Job, workers_last_seen

_FIRST_PAGES = ((Can.READ, "programmes"), (Can.WEIGH, "lab"), (Can.DOWNLOAD, "portal"))


@login_not_required
def home(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        return redirect("login" if Organisation.objects.exists() else "setup")
    for ability, page in _FIRST_PAGES:
        if user_of(request).can_anywhere(ability):
            return redirect(page)
    return render(request, "accounts/no_access.html")


@login_not_required
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    """Silent workers fail only `?workers`, since the site starts first and works without them."""
    try:
        pending = Job.objects.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING))
        counts = {
            "jobs_waiting": pending.filter(state=Job.State.QUEUED).count(),
            "jobs_retrying": pending.exclude(error="").count(),
        }
        seen = workers_last_seen()
    except (DatabaseError, InterfaceError):
        return JsonResponse({"status": "database unavailable"}, status=503)
    working = seen is not None and timezone.now() - seen < ABANDONED_AFTER
    failing = not working and "workers" in request.GET
    state = {
        "status": "workers silent" if failing else "ok",
        "workers": "working" if working else "silent",
    }
    return JsonResponse(state | counts, status=503 if failing else 200)
