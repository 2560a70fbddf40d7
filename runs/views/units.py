from django.http import HttpRequest

from methods.quantities.kinds import SYSTEMS, System
from projects.models import StackTest


def system_asked_for(request: HttpRequest, test: StackTest) -> System:
    return next((system for system in SYSTEMS if system == request.GET.get("units")), test.system)
