from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.access import Can, abilities, find, require, user_of
from accounts.models import Organisation
from accounts.roles import Kind
from core import jobs
from core.editing import Editor, posted
from runs.models import Calculation, SignedResult
from runs.tolerances.assessing import ASSESS, assessment_of, request_assessment, tolerances_for
from runs.tolerances.forms import TolerancesForm
from runs.tolerances.models import Tolerances
from runs.views.units import system_asked_for


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    firm = get_object_or_404(Organisation.visible_to(user_of(request)), pk=pk, kind=Kind.FIRM)
    require(request, Can.PLAN, firm.pk)
    record = Tolerances.objects.filter(firm=firm).first() or Tolerances(firm=firm)
    form = TolerancesForm(posted(request), record.own)

    def save() -> str:
        record.own = form.own
        record.save()
        messages.success(request, "Tolerances saved. Signed reports keep those that they state.")
        return request.path

    editor = Editor(
        "Instrument tolerances",
        firm,
        form,
        record=record,
        intro="Uncertainties are worked from these, and each report states those that it used. "
        "Type a tolerance with its unit, or leave it empty for the default.",
        template="tolerances/edit.html",
    )
    return editor.respond(request, save)


def panel(request: HttpRequest, pk: int) -> HttpResponse:
    """A POST asks a worker for the figures, and a GET looks whether they have come."""
    calculation = find(request, Calculation, pk)
    test = calculation.test
    programme = test.programme
    signed = SignedResult.objects.filter(calculation=calculation)
    if not calculation.results or (programme.frozen and not signed.exists()):
        raise Http404
    system, tolerances = system_asked_for(request, test), tolerances_for(programme)
    context: dict[str, object] = {
        "calculation": calculation,
        "programme": programme,
        "system": system,
        "can": abilities(request, programme.firm_id),
        "unstated": tolerances is None,
    }
    if tolerances is not None:
        fetch = request_assessment if request.method == "POST" else assessment_of
        if assessment := fetch(calculation, tolerances):
            context["uncertainty"] = assessment.results.get(system)
            context["job"] = jobs.latest(ASSESS, assessment.pk)
    return render(request, "tolerances/panel.html", context)
