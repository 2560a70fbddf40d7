"""The next thing to do about a programme's samples."""

from collections.abc import Iterable

from django.urls import reverse

from accounts.models import User
from accounts.roles import Can
from labweights import custody, releasing
from labweights.outside import is_outside
from labweights.progress import NextStep, next_at_lab, to_receive
from methods.schema.roles import CORRECTED_CATCH, Role
from projects.models import Programme
from runs.attesting import attestable
from runs.calculating import Standing, standing_of
from runs.models import Run


def next_step(
    programme: Programme, user: User | None = None, standings: Iterable[Standing] | None = None
) -> NextStep | None:
    """None when the lab's work is complete. Given a `user`, it is never a page hidden from them.

    Pass the tests' `standings` if they are at hand, since each costs a whole test file.
    """
    if standings is None:
        standings = map(standing_of, programme.tests.select_related("source"))
    standings = [each for each in standings if each.test.method.roles_for(each.test.choices)]
    if programme.frozen or not standings:
        return None
    runs = [run for each in standings for run in each.runs if not run.sheet.get("excluded")]
    if not all(each.runs for each in standings) or any(map(_lacks_a_container, runs)):
        return "Add the containers", reverse("samples-add", args=[programme.pk])
    statuses = releasing.statuses(programme.containers.all())
    needed = {pk for run in runs for pk in _masses_needed(run)}
    results = reverse("lab-results", args=[programme.pk])
    outside = is_outside(programme.lab)
    awaited = [each.container for each in statuses if not each.has_result]
    if any(each.pk in needed and (outside or each.weighed_elsewhere) for each in awaited):
        return "Enter the lab's results", results
    to_release = any(each.state == "to release" for each in statuses)
    if (outside and to_release) or any(map(_awaits_attestation, standings)):
        return "Attest the lab's results", results
    wanted = [each for each in statuses if each.container.pk in needed or each.has_result]
    step = None if outside else next_at_lab(programme, wanted)
    if step and user and not user.can(Can.WEIGH, programme.lab_id):
        if to_receive(wanted) and custody.in_hand(programme).exists():
            page = "samples-ship" if user.can(Can.RECORD, programme.firm_id) else "samples"
            return "Ship the samples", reverse(page, args=[programme.pk])
        waiting = f"Wait for the lab to {step[0][0].lower()}{step[0][1:]}"
        return waiting, reverse("samples", args=[programme.pk])
    return step


def _whole_of(run: Run) -> Role | None:
    keys = {use.key for use in run.uses.all()}
    return next((each for each in run.test.method.run.wholes if each.key in keys), None)


def _lacks_a_container(run: Run) -> bool:
    whole, keys = _whole_of(run), [use.key for use in run.uses.all()]
    return any(
        not (role.blank or role.optional or any(map(role.matches, keys)))
        and not (whole and whole.stands_for(role.key))
        for role in run.test.method.roles_for(run.test.choices)
    )


def _masses_needed(run: Run) -> list[int]:
    whole = _whole_of(run)

    def covered(role: Role) -> bool:
        if whole is None:
            return False
        by_the_lab = whole.key == CORRECTED_CATCH and role.blank and "volume" in role.inputs
        return by_the_lab or whole.stands_for(role.key)

    return [use.container_id for use in run.uses.all() if not covered(use.container.role)]


def _awaits_attestation(standing: Standing) -> bool:
    result = None if standing.stale else standing.result()
    unmet = attestable(result, standing.runs) if result else []
    return any(each.check["needs_reason"] for each in unmet)
