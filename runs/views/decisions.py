"""Deciding on unmet checks. Each choice shows its effect before it is saved."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.access import Can, find, require, user_of
from core.editing import Editor, ShowFirst, posted
from methods.output.result import DispositionResult, Result
from methods.output.sentences import made_together
from projects.models import StackTest
from runs import deciding
from runs.calculating import Standing
from runs.decision_forms import DecisionForm, ReasonForm
from runs.effects import Effect, effects_of, fingerprint_of
from runs.models import Disposition
from runs.testfile import standing_dispositions
from runs.unmet import causes_in


class _SavedDisposition(DispositionResult):
    pk: int


def _with_pk(disposition: DispositionResult, pk: int) -> _SavedDisposition:
    return {**disposition, "pk": pk}


def panel_of(standing: Standing, result: Result | None) -> dict[str, Any]:
    """The context of the test page's decisions panel. Stale or signed results get no forms."""
    if result is None:
        return {}
    dispositions, causes = result["dispositions"], []
    if not (standing.stale or standing.test.programme.frozen):
        rows = standing_dispositions(standing.test)
        dispositions = [
            _with_pk(each, row.pk) for each, row in zip(dispositions, rows, strict=False)
        ]
        causes = causes_in(result)
    return {
        "decision_forms": [DecisionForm(cause) for cause in causes],
        "decided": made_together([each for each in dispositions if each["state"] != "replaced"]),
    }


def show_first(request: HttpRequest, effects: list[Effect], *choices: object) -> None:
    if (seen := fingerprint_of(effects, *choices)) != request.POST.get("seen"):
        raise ShowFirst("runs/_effects.html", seen, effects=effects)


def _back_to(test: StackTest) -> str:
    return f"{test.get_absolute_url()}#decisions"


def decide(request: HttpRequest, pk: int, cause_key: str) -> HttpResponse:
    test = find(request, StackTest, pk)
    require(request, Can.DRAFT, test.programme.firm_id)
    causes = causes_in(deciding.result_to_decide_on(test))
    cause = next((each for each in causes if each.key == cause_key), None)
    if cause is None:
        typed = request.POST.get("reason", "").strip()
        kept = f" Your reason was not saved: “{typed[:500]}”" if typed else ""
        messages.warning(request, f"Those checks have since changed, or been decided.{kept}")
        return redirect(_back_to(test))
    form = DecisionForm(cause, posted(request))

    def save() -> str:
        typed = {name: form.cleaned_data[name] for name in ("decision", "reason", "approval")}
        decision = deciding.Decision(
            test, form.chosen, by=user_of(request), whole_test=form.whole_test, **typed
        )
        findings = [(each.run, each.check["id"], each.check["grounds"]) for each in form.chosen]
        show_first(request, decision.effects(), decision.decision, findings)
        decision.record()
        return _back_to(test)

    title = f"Decide: {cause.title}"
    return Editor(title, test, form, template="runs/decide.html").respond(request, save)


def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    disposition = find(request, Disposition, pk)
    test = disposition.test
    require(request, Can.DRAFT, test.programme.firm_id)
    together, form = deciding.made_with(disposition) or [disposition], ReasonForm(posted(request))
    pks = [each.pk for each in together]

    def save() -> str:
        def change() -> None:
            deciding.withdraw(pks, form.cleaned_data["reason"])

        show_first(request, effects_of(change, [test, *test.dependants]), pks)
        change()
        return _back_to(test)

    intro = f"{'; '.join(map(str, together))}. It stays in the test's history."
    editor = Editor("Withdraw a decision", test, form, intro=intro, template="runs/previewed.html")
    return editor.respond(request, save)
