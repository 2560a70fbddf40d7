"""Containers, which the firm and the lab both see, and so carry nothing of the client."""

from collections.abc import Sequence

from django.db.models import Q, QuerySet
from rest_framework.request import Request

from accounts.access import Can
from accounts.models import User
from api.documents import doubts_in, patched
from api.errors import invalid
from api.forms import valid
from api.listing import by_id, by_text
from api.operations import RecordsWithHistory, at, operation
from api.shapes import (
    Fields,
    Json,
    Moment,
    Reference,
    document,
    doubts,
    fill,
    flag,
    many,
    note,
    one_of,
    shape,
    shapes,
    text,
    whole,
)
from labweights import releasing
from labweights.forms.stock import ContainerForm
from labweights.models import Container
from labweights.models.samples import QA_ROLES
from labweights.recovery import new_container, note_recovery, save_blank
from methods.schema.containers import Sample
from projects.models import Programme
from runs.containers import put_in
from runs.models import Run


def containers_of_firm(user: User) -> QuerySet[Container]:
    return Container.objects.filter(programme__in=Programme.visible_to(user))


def containers_of(user: User) -> QuerySet[Container]:
    return Container.visible_to(user) | containers_of_firm(user)


_EDITABLE: Fields = {
    "label": text(
        "As written on it. One is made up if this is left out.", max_length=60, required=False
    ),
    "medium_code": note("The ID on its filter, beaker or jar.", max_length=40),
    "solvent_lot": whole(required=False, allow_null=True, help_text="Its density is then used."),
    "sample": document("The test file's `volume`, `net` and the like.", required=False),
}
_LINK = shape("CustodyLink", step=text(), at=Moment(), by=text(), note=text(allow_blank=True))
CONTAINER = shapes(
    "Container",
    fixed={"role": text("One of its method's `containers`, such as `filter`.")},
    editable=_EDITABLE,
    derived={
        "programme": whole(help_text="To the lab, the ID of a lab job."),
        "lab": whole(),
        "method": text(),
        "medium": whole(allow_null=True),
        "sampled": Moment(allow_null=True),
        "hold_until": Moment(allow_null=True, help_text="While its hold time is running."),
        "gain_mg": text(
            "Rounded as the pages show it. Empty with no result. A non-detect begins with `<`.",
            allow_blank=True,
        ),
        "constant_weight": flag(),
        "state": one_of(("no_result", "to_release", "released")),
        "fingerprint": text("Of its data as it stands. A release quotes it."),
        "custody": many(_LINK()),
        "doubts": doubts(),
    },
)
NEW_CONTAINER = shape(
    "NewContainer",
    run=Reference(Run.visible_to),
    role=text("One of its method's `containers`, such as `filter`."),
    **_EDITABLE,
)
NEW_BLANK = shape(
    "NewQualityBlank",
    programme=Reference(Programme.visible_to),
    role=one_of(QA_ROLES),
    label=_EDITABLE["label"],
    medium_code=text("The ID on its filter.", max_length=40),
)
RELEASE = shape("ContainerRelease", fingerprint=text("As you read it.", max_length=64))


def _shown(status: releasing.Status) -> Json:
    container = status.container
    return fill(
        CONTAINER.shown,
        container,
        role=container.role_key,
        method=container.method_id,
        medium_code=container.medium.code if container.medium else "",
        hold_until=status.hold.until if status.hold else None,
        gain_mg=status.gain,
        constant_weight=status.settled and status.has_result,
        state=status.state.replace(" ", "_"),
        fingerprint=status.fingerprint,
        custody=status.chain,
        doubts=doubts_in(Sample, container.sample, "sample"),
    )


class Containers(RecordsWithHistory[Container]):
    """Those of your firm's programmes, and those sent to your lab."""

    tag, one, several = "Containers", "a container", "containers"
    shown, history_scope = CONTAINER.shown, "container"
    filters = {
        "programme": by_id("programme"),
        "lab": by_id("lab"),
        "label": by_text("label"),
        "role": by_text("role_key"),
        "medium_code": by_text(lambda code: Q(medium__code=code.upper())),
    }

    def visible(self) -> QuerySet[Container]:
        return containers_of(self.user)

    def show_all(self, records: Sequence[Container]) -> list[Json]:
        wanted = Container.objects.filter(pk__in=[each.pk for each in records])
        return [_shown(each) for each in releasing.statuses(wanted)]

    def history_id(self, record: Container) -> int:
        """The firm has these changes in the history of the run."""
        self.require(Can.WEIGH, record.lab_id)
        return record.pk

    @operation("Add a container to a run", takes=NEW_CONTAINER, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        run, role = self.given.pop("run"), self.given.pop("role")
        test = run.test
        self.require(Can.RECORD, test.programme.firm_id)
        roles = [each.key for each in test.method.roles_for(test.choices)]
        if role not in roles:
            raise invalid("role", f"This test has: {', '.join(roles) or 'no containers'}.")
        container = new_container(test.programme, test.method_id, role)
        self._save(container, as_lab=False)
        note_recovery(request, container)
        put_in(run, container)
        return self.show(container.pk)

    @at("post", "quality-blanks", detail=False)
    @operation("Add a field or trip blank", takes=NEW_BLANK, gives=shown, status=201)
    def add_quality_blank(self, request: Request) -> Json:
        """It is weighed and charted, and corrects no result. A method's own blank is in a run."""
        programme = self.given.pop("programme")
        self.require(Can.RECORD, programme.firm_id)
        blank = new_container(programme, "", self.given.pop("role"))
        save_blank(request, valid(lambda data: ContainerForm(data, instance=blank), self.given))
        return self.show(blank.pk)

    @operation("Change a container", takes=CONTAINER.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        """The firm sets its label and its role's `field_inputs`. The lab sets the `lab_inputs`."""
        container = self.find(pk)
        firm_id, as_lab = container.programme.firm_id, self.user.can(Can.WEIGH, container.lab_id)
        if not as_lab:
            self.require(Can.RECORD, firm_id)
        self.hold_to_version(container)
        relabelled = self.given.get("label", container.label) != container.label
        if relabelled and not self.user.can(Can.RECORD, firm_id):
            raise invalid("label", "Only the firm can change a label.")
        self._save(container, as_lab)
        return self.show(pk)

    @at("post", "release")
    @operation("Release a container's result", takes=RELEASE, gives=shown)
    def release(self, request: Request, pk: str) -> Json:
        """By a supervisor of the lab. Any later change to its data undoes this."""
        container = self.find(pk)
        self.require(Can.SUPERVISE, container.lab_id)
        releasing.release(container, self.user, self.given["fingerprint"])
        return self.show(pk)

    def _save(self, container: Container, as_lab: bool) -> None:
        only = container.role.inputs if as_lab else container.role.field_inputs
        patch = self.given.pop("sample", {})
        sample = patched(Sample, container.sample, patch, "sample", only=only)
        valid(lambda data: ContainerForm(data, instance=container), self.given).save_with(sample)
