"""Records that a container was labelled and recovered in the field."""

from itertools import count

from django.http import HttpRequest
from django.utils import timezone

from accounts.access import user_of
from core.history import Refused
from labweights import custody
from labweights.forms.stock import ContainerForm
from labweights.models import Container, HandOver
from projects.models import Programme


def new_container(programme: Programme, method_id: str, role_key: str) -> Container:
    taken = set(programme.containers.values_list("label", flat=True))
    labels = (f"{programme.code}-{number:02}" for number in count(len(taken) + 1))
    label = next(label for label in labels if label not in taken)
    return Container(
        programme=programme, lab=programme.lab, method_id=method_id, role_key=role_key, label=label
    )


def note_recovery(request: HttpRequest, container: Container) -> None:
    custody.hand_over(
        container, HandOver.Step.RECOVERED, user_of(request), timezone.now().replace(microsecond=0)
    )


def save_blank(request: HttpRequest, form: ContainerForm) -> None:
    if form.instance.medium is None:
        raise Refused("A blank needs its filter.")
    form.instance.method_id = form.instance.medium.method_id
    note_recovery(request, form.save())
