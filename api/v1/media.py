"""The lab's stock: filters, beakers and jars, and solvent lots."""

from django.db.models import Prefetch, Q, QuerySet
from rest_framework.request import Request

from api.documents import doubts_in, patched
from api.forms import valid
from api.listing import by_choice, by_flag, by_id, by_text
from api.operations import Records, RecordsWithHistory, at, beside, operation
from api.shapes import (
    Json,
    Moment,
    Reading,
    Reference,
    archived,
    columns,
    document,
    doubts,
    fill,
    many,
    note,
    one_of,
    shape,
    shapes,
    text,
    whole,
)
from api.v1.organisations import labs_of
from labweights import solvents
from labweights.forms.fields import MOST_AT_ONCE
from labweights.forms.stock import (
    Dryings,
    LotBlankForm,
    NewMediaForm,
    SolventLotForm,
    weighing_methods,
)
from labweights.models import Batch, Medium, SolventLot
from labweights.records import WITHOUT_CONTROLS, StageProgress, progress_of

_PURPOSES = {each.replace(" ", "_"): each for each in Medium.Purpose.values}
_DRYING = "The test file's `tare_drying` and `final_drying`."
_STAGE = shape(
    "StageProgress",
    status=one_of(("not_weighed", "weigh_again", "not_constant", "constant")),
    reason=text(allow_blank=True),
    count=whole(help_text="Of weighings that count."),
    weigh_from=Moment(allow_null=True, help_text="The earliest time for the next."),
)
MEDIUM = shapes(
    "Medium",
    fixed={},
    editable={"drying": document(_DRYING)},
    derived={
        **archived(),
        "lab": whole(),
        "code": text("The ID written on it."),
        "kind": one_of(Medium.Kind.values),
        "purpose": one_of(_PURPOSES),
        "batch": whole(allow_null=True),
        "method": text("Whose rules it is weighed by."),
        "container": whole(allow_null=True),
        "verified_mass": text("Of a working standard.", allow_blank=True),
        "stage_due": text("The weighing that it waits for, if any.", allow_null=True),
        "tare": _STAGE(),
        "final": _STAGE(),
        "gain_mg": text("Rounded as the pages show it. Empty with no result.", allow_blank=True),
        "doubts": doubts(),
    },
)
BATCH = shape(
    "MediaBatch",
    id=whole(),
    lab=whole(),
    lot=text(allow_blank=True),
    media=many(shape("BatchMedium", id=whole(), code=text())()),
)
NEW_BATCH = shape(
    "NewMediaBatch",
    lab=Reference(labs_of),
    kind=one_of(Medium.Kind.values),
    purpose=one_of(
        (each for each in _PURPOSES if each != "solvent_blank"),
        required=False,
        help_text="`sample`, if left out.",
    ),
    method=one_of(dict(weighing_methods()), help_text="Whose rules apply until each is used."),
    codes=many(
        text(max_length=100),
        min_length=1,
        max_length=MOST_AT_ONCE,
        help_text="IDs, or ranges such as `F-0101 to F-0150`.",
    ),
    lot=note("The maker's.", max_length=60),
    verified_mass=Reading(required=False, help_text="Only of a working standard."),
    drying=document("The test file's `tare_drying`.", required=False),
)
SOLVENT_LOT = shapes(
    "SolventLot",
    fixed={
        "lab": Reference(labs_of),
        **columns(SolventLot, "solvent", "lot"),
        "density": Reading(),
        "residue_limit": Reading(required=False, help_text="10 mg/kg, if left out."),
    },
    editable={},
    derived={},
)
LOT_BLANK = shape(
    "SolventBlank",
    medium=whole(),
    volume=text(),
    residue_mg_per_kg=text(allow_blank=True),
    status=one_of(("pass", "fail", "missing")),
)
LOT_BLANKS = shape("SolventBlankList", results=many(LOT_BLANK()))
NEW_LOT_BLANK = shape(
    "NewSolventBlank",
    medium_code=text("The ID on a tared beaker.", max_length=40),
    volume=Reading(help_text="Evaporated in it."),
)


def _stage(stage: StageProgress) -> Json:
    status = stage.status.replace(" ", "_")
    return {
        "status": status,
        "reason": stage.settling.reason,
        "count": stage.count,
        "weigh_from": stage.settling.weigh_from,
    }


class Media(RecordsWithHistory[Medium]):
    """Filters, beakers, jars and control weights. They are added in batches."""

    tag, one, several = "Laboratory", "a medium", "media"
    shown, history_scope = MEDIUM.shown, "medium"
    filters = {
        "lab": by_id("lab"),
        "batch": by_id("batch"),
        "code": by_text(lambda code: Q(code=code.upper())),
        "kind": by_choice("kind", Medium.Kind.values),
        "purpose": by_choice(lambda purpose: Q(purpose=_PURPOSES[purpose]), _PURPOSES),
        "used": by_flag(Q(container__isnull=False)),
        "stage_due": by_choice("due__stage", ("tare", "final")),
    }

    def visible(self) -> QuerySet[Medium]:
        media = Medium.visible_to(self.user).select_related("container", "due")
        return media.prefetch_related(WITHOUT_CONTROLS)

    def derive(self, record: Medium) -> Json:
        progress = progress_of(record)
        return {
            "purpose": record.purpose.replace(" ", "_"),
            "method": record.method.id,
            "container": record.used_in.pk if record.used_in else None,
            "stage_due": record.due.stage if hasattr(record, "due") else None,
            "tare": _stage(progress.tare),
            "final": _stage(progress.final),
            "gain_mg": progress.gain,
            "doubts": doubts_in(Dryings, record.drying, "drying"),
        }

    @operation("Change how a medium was dried", takes=MEDIUM.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        medium = self.find(pk)
        self.hold_to_version(medium)
        medium.drying = patched(Dryings, medium.drying, self.given.get("drying", {}), "drying")
        medium.save()
        return self.show(pk)


class Batches(Records[Batch]):
    tag, one, several = "Laboratory", "a batch of media", "batches of media"
    shown = BATCH
    filters = {"lab": by_id("lab"), "lot": by_text("lot")}

    def visible(self) -> QuerySet[Batch]:
        media = Prefetch("media", Medium.objects.order_by("pk"))
        return Batch.visible_to(self.user).prefetch_related(media)

    def derive(self, record: Batch) -> Json:
        return {"media": record.media.all()}

    @operation("Add filters, beakers, jars or controls", takes=NEW_BATCH, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        given = self.given
        lab, patch = given.pop("lab"), given.pop("drying", {})
        drying = patched(Dryings, {}, patch, "drying", only=["tare_drying"])
        given |= {
            "codes": "\n".join(given["codes"]),
            "purpose": _PURPOSES[given.get("purpose", "sample")],
        }
        return self.show(valid(lambda data: NewMediaForm(lab, data), given).save_with(drying).pk)


class SolventLots(RecordsWithHistory[SolventLot]):
    tag, one, several = "Laboratory", "a solvent lot", "solvent lots"
    shown, history_scope = SOLVENT_LOT.shown, "solvent"
    filters = {"lab": by_id("lab"), "lot": by_text("lot")}

    def visible(self) -> QuerySet[SolventLot]:
        return SolventLot.visible_to(self.user)

    @operation("Add a solvent lot", takes=SOLVENT_LOT.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        lot = SolventLot(lab=self.given.pop("lab"))
        return self.show(
            valid(lambda data: SolventLotForm(data, instance=lot), self.given).save().pk
        )

    @at("get", "blanks")
    @operation("List a lot's blanks, with their residues", gives=LOT_BLANKS)
    def blanks(self, request: Request, pk: str) -> Json:
        return {"results": [_lot_blank(each) for each in solvents.blanks_of(self.find(pk))]}

    @beside(blanks, "post")
    @operation(
        "Make a tared beaker a blank of the lot", takes=NEW_LOT_BLANK, gives=LOT_BLANK, status=201
    )
    def add_blank(self, request: Request, pk: str) -> Json:
        lot = self.find(pk)
        beaker = valid(
            lambda data: LotBlankForm(lot, data), self.given, {"beaker": "medium_code"}
        ).save()
        return next(_lot_blank(each) for each in solvents.blanks_of(lot) if each.medium == beaker)


def _lot_blank(blank: solvents.LotBlank) -> Json:
    medium = blank.medium
    return fill(
        LOT_BLANK,
        blank,
        medium=medium.pk,
        volume=medium.solvent_volume,
        residue_mg_per_kg=blank.residue,
    )
