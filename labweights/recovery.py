"""Records that a container was labelled and recovered in the field."""

from collections.abc import Collection, Iterator
from itertools import count

from django.http import HttpRequest
from django.utils import timezone

from accounts.access import user_of
from core.history import Refused
from labweights import custody
from labweights.forms.stock import ContainerForm
from labweights.models import Container, HandOver
from projects.models import Programme


def _labels_in(programme: Programme) -> set[str]:
    """A removed container may come back, and its label may be on a jar."""
    return set(Container.with_archived.filter(programme=programme).values_list("label", flat=True))


def free_labels(programme: Programme) -> Iterator[str]:
    taken = _labels_in(programme)
    labels = (f"{programme.code}-{number:02}" for number in count(len(taken) + 1))
    return (label for label in labels if label not in taken)


def free_label(programme: Programme, wanted: str, also_taken: Collection[str]) -> str:
    taken = {*_labels_in(programme), *also_taken}
    labels = (f"{wanted}-{number}" if number > 1 else wanted for number in count(1))
    return next(label for label in labels if label not in taken)


def new_container(programme: Programme, method_id: str, role_key: str) -> Container:
    label = next(free_labels(programme))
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
