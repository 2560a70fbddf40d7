from django import template

from equipment.models import Calibration
from runs.later_checks import offers_of

register = template.Library()


@register.filter
def runs_served(check: Calibration) -> int:
    return len(offers_of(check))
