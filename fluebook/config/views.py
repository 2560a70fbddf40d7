from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from fluebook.accounts.access import Can, user_of
from fluebook.accounts.models import Organisation
from fluebook.core.models import Job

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
    try:
        waiting = Job.objects.filter(state=Job.State.QUEUED).count()
    except DatabaseError:
        return JsonResponse({"status": "database unavailable"}, status=503)
    return JsonResponse({"status": "ok", "jobs_waiting": waiting})
