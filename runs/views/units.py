from django.http import HttpRequest

from fluebook.methods.kinds import SYSTEMS, System
from fluebook.projects.models import StackTest


def system_asked_for(request: HttpRequest, test: StackTest) -> System:
    return next((system for system in SYSTEMS if system == request.GET.get("units")), test.system)
