"""Saves what can be saved of a tablet's typing, once, and says what became of each box."""

from typing import Annotated, Any

from django.db import transaction
from django.urls import reverse
from pydantic import BaseModel, Field

from accounts.models import User
from core.countries import DateOrder
from core.history import Refused
from core.section_form import MOST_ROWS, Grid, SectionForm
from methods.quantities.kinds import System
from projects.models import Programme, StackTest
from runs.models import Run, SyncReceipt
from runs.offline.merging import Merge, Values
from runs.sheets import save_sheet, sheet_form

Answer = dict[str, Any]

# Dropping one refused box can reveal another, as with a series of meter readings.
_MOST_ATTEMPTS = 4


class Sync(BaseModel):
    """`boxes` is the form as typed, and `base` the values that the typing began from."""

    key: Annotated[str, Field(pattern=r"^[0-9a-zA-Z-]{16,64}$")]
    user: int
    run: Annotated[int, Field(gt=0, lt=2**63)] | None
    system: System
    date_order: DateOrder | None = None
    base: Values
    boxes: Values


def receive(sync: Sync, test: StackTest, user: User) -> Answer:
    with transaction.atomic():
        Programme.lock([test.programme_id])
        receipts = SyncReceipt.objects.filter(user=user, key=sync.key)
        if receipt := receipts.first():
            return dict(receipt.answer)
        test.guard()
        run = Run(test=test) if sync.run is None else test.runs.filter(pk=sync.run).first()
        if run is None:
            raise Refused("This run is no longer part of its test.")
        version = run.version
        answer = _merge_into(run, sync)
        if run.version != version:
            SyncReceipt.objects.create(user=user, key=sync.key, run=run, answer=answer)
        return answer


def _merge_into(run: Run, sync: Sync) -> Answer:
    theirs = sheet_form(run, None, sync.system)
    # A draft may be older than a box that picks an item, which comes with the first of its sort.
    pickers = (cell.name for cell in theirs.equipment.block.cells.values())
    boxes = {name: sync.base.get(name, "") for name in pickers} | sync.boxes
    mine = sheet_form(run, boxes, sync.system)
    mine = sheet_form(run, _with_room(boxes, mine, theirs), sync.system)
    merge = Merge.of(sync.base, mine, theirs)
    outgoing, incoming, conflicts = merge.sort()
    sheet, accepted, errors = _acceptable(run, merge, outgoing, sync.system)
    completed: Values = {}
    if accepted:
        save_sheet(run, sheet, scripted=True)
        completed = _completed(run, sheet, sync.system)

    merge.theirs |= completed
    incoming |= completed.keys() - conflicts - (outgoing - accepted)
    held = merge.theirs | {name: merge.mine[name].value for name in accepted} | completed
    held |= {name: sync.base.get(name, "") for name in conflicts}
    new_units = {
        name: unit for name, unit in merge.units(incoming).items() if name not in sync.boxes
    }
    warnings = {cell.name: cell.warning for cell in sheet.cells() if cell.warning}
    return {
        "run": run.pk,
        "version": run.version,
        "sheet_url": run.edit_url if run.pk else None,
        "results_url": run.get_absolute_url() if run.pk else None,
        "equipment_url": reverse("run-equipment-add", args=[run.pk]) if run.pk else None,
        "base": {name: value for name, value in held.items() if value},
        "incoming": {name: merge.their_text(name) for name in incoming} | new_units,
        "conflicts": {
            name: {"value": merge.theirs[name], "text": merge.their_text(name)}
            for name in conflicts
        },
        "unsaved": sorted(outgoing - accepted),
        "errors": errors,
        "warnings": {
            name: warning
            for name in merge.mine
            if (warning := warnings.get(merge.stored_name(name)))
        },
        "problems": sheet.errors + sheet.warnings,
        "reordered": bool(merge.orders),
    }


def _completed(run: Run, sent: SectionForm, system: System) -> Values:
    """The boxes that the save itself has changed, from the register or from another run."""
    was = {cell.name: cell.value for cell in sent.cells()}
    blocks = (each for each in sheet_form(run, None, system).blocks if not isinstance(each, Grid))
    cells = (cell for block in blocks for cell in block.cells.values())
    return {cell.name: cell.value for cell in cells if was.get(cell.name, cell.value) != cell.value}


def _with_room(boxes: Values, mine: SectionForm, theirs: SectionForm) -> Values:
    """The tablet's boxes, with empty rows below each table for any that only the server has."""
    room = {}
    for own, other in zip(mine.blocks, theirs.blocks, strict=True):
        if isinstance(own, Grid) and isinstance(other, Grid):
            rows = len(own.rows) + len(other.rows)
            if rows >= MOST_ROWS:
                raise Refused(f"{own.spec.label} has too many rows to be merged.")
            room[f"{own.name}.{rows}.{next(iter(own.columns))}"] = ""
    return boxes | room


def _acceptable(
    run: Run, merge: Merge, outgoing: set[str], system: System
) -> tuple[SectionForm, set[str], dict[str, str]]:
    """Returns a valid sheet, the changes that it includes, and the errors of those left out."""
    accepted, errors = set(outgoing), dict[str, str]()
    for _ in range(_MOST_ATTEMPTS):
        texts = {
            name: _text(merge, name) if name in accepted else merge.their_text(name)
            for name in merge.mine
        }
        posted = {merge.stored_name(name): text for name, text in texts.items()}
        posted |= {merge.stored_name(name): unit for name, unit in merge.units(texts).items()}
        sheet = sheet_form(run, posted, system)
        if sheet.is_valid():
            return sheet, accepted, errors
        faults = {cell.name: cell.error for cell in sheet.cells() if cell.error}
        found = {name: fault for name in texts if (fault := faults.get(merge.stored_name(name)))}
        errors = found | errors
        blamed = {each for name in found for each in _to_blame(name, accepted)}
        if not blamed:
            break
        accepted -= blamed
    return sheet, set(), errors


def _text(merge: Merge, name: str) -> str:
    """A box's text for the merged sheet.

    A time such as 00:40 keeps the day it had on the tablet.
    """
    cell = merge.mine[name]
    return cell.text_for(cell.stored_as) if cell.stored_as else cell.text


def _to_blame(faulty: str, changed: set[str]) -> set[str]:
    """The changes to drop for a faulty box: its own, or else those in its row or group."""
    if faulty in changed:
        return {faulty}
    return {name for name in changed if name.rpartition(".")[0] == faulty.rpartition(".")[0]}
