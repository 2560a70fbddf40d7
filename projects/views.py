from collections.abc import Callable, Collection
from functools import partial

from django.contrib import messages
from django.db.models import OuterRef
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from accounts.access import Can, abilities, find, require, require_anywhere, user_of
from accounts.models import Organisation
from core.editing import Editor, posted
from core.paging import count_of, page_of, search_text
from core.searching import matching
from core.section_form import SectionForm
from core.spelling import spelled
from methods.published.registry import METHODS
from methods.quantities.kinds import System
from methods.schema.section import declared
from methods.schema.testfile import MeasuredSite, Plan
from projects.due import next_tests
from projects.first_steps import first_steps
from projects.forms import (
    AlertForm,
    FacilityForm,
    ProgrammeForm,
    ScheduledSourceForm,
    StackTestForm,
)
from projects.models import Alert, Facility, Programme, Source, StackTest
from projects.offered_limits import keep_with_source, offer_for, plan_to_save
from projects.requirements import PARTS, requirements_in, with_requirements

AskTakers = Callable[[HttpRequest, Source], Collection[int]]

_NEXT_DUE_SHOWN = 5


def _usual_system(firm_id: int) -> System:
    last = StackTest.objects.filter(programme__firm=firm_id).last()
    return Organisation.objects.get(pk=firm_id).system_or(last.system if last else "metric")


def programmes(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.READ)
    text = search_text(request)
    names = ("code", "title", "facility__name", "facility__client__name")
    found = matching(Programme.visible_to(user_of(request)), text, *names)
    tests = count_of(StackTest.objects.filter(programme=OuterRef("pk")))
    context = {
        "page": page_of(request, found.annotate(test_count=tests)),
        "q": text,
        "first_steps": partial(first_steps, user_of(request)),
        "due": [] if text else next_tests(Source.visible_to(user_of(request)))[:_NEXT_DUE_SHOWN],
    }
    return render(request, "projects/programmes.html", context)


def tests_due(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.READ)
    due = next_tests(Source.visible_to(user_of(request)))
    return render(request, "projects/due.html", {"page": page_of(request, due)})


def facilities(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.READ)
    text = search_text(request)
    found = matching(Facility.visible_to(user_of(request)), text, "name", "client__name")
    return render(request, "projects/facilities.html", {"page": page_of(request, found), "q": text})


def facility(request: HttpRequest, pk: int) -> HttpResponse:
    facility = find(request, Facility, pk)
    context = {
        "facility": facility,
        "due": next_tests(facility.sources.all()),
        "can": abilities(request, facility.firm_id),
    }
    return render(request, "projects/facility.html", context)


def facility_new(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.READ)
    firm_id = min(user_of(request).where_can(Can.PLAN), default=None)
    require(request, Can.PLAN, firm_id)
    firm = Organisation.objects.get(pk=firm_id or 0)
    return _edit_facility(request, Facility(timezone=firm.timezone), "Add a facility")


def facility_edit(request: HttpRequest, pk: int) -> HttpResponse:
    facility = find(request, Facility, pk)
    require(request, Can.PLAN, facility.firm_id)
    return _edit_facility(request, facility, "Edit facility")


def _edit_facility(request: HttpRequest, facility: Facility, title: str) -> HttpResponse:
    form = FacilityForm(user_of(request), posted(request), instance=facility)
    editor = Editor(title, facility.pk and facility, form, record=facility)
    return editor.respond(request, lambda: form.save().get_absolute_url())


def source_new(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit_source(request, Source(facility=find(request, Facility, pk)), "Add a source")


def source_edit(request: HttpRequest, pk: int, ask: AskTakers | None = None) -> HttpResponse:
    """`ask` comes from `runs`, which can show what the change does to each test's results."""
    return _edit_source(request, find(request, Source, pk), "Edit source", ask)


def _edit_source(
    request: HttpRequest, source: Source, title: str, ask: AskTakers | None = None
) -> HttpResponse:
    facility = source.facility
    require(request, Can.PLAN, facility.firm_id)
    form = ScheduledSourceForm(posted(request), instance=source)
    site = SectionForm(
        MeasuredSite,
        source.site,
        posted(request),
        system=_usual_system(facility.firm_id),
        zone=facility.zone,
    )
    last_test = source.last_test_with_limits if source.pk and not source.requirements else None
    from_test = last_test if "from-test" in request.GET else None
    # A program that sends none of these boxes leaves the limits as they are.
    sent = any(name.partition(".")[0] in PARTS for name in request.POST)
    limits = SectionForm(
        Plan,
        requirements_in(from_test.plan) if from_test else source.requirements,
        posted(request) if sent else None,
        system=site.system,
        zone=facility.zone,
    )

    def save() -> str:
        source.site = site.document
        if sent:
            source.requirements = limits.document
        source.save(taken_by=ask(request, source) if ask else None)
        return facility.get_absolute_url()

    intro = (
        "A test keeps the site data and limits that it was run with. If this source has open "
        "tests with runs, you will be asked which of them take the change."
        if source.pk
        else ""
    )
    editor = Editor(
        title,
        facility,
        form,
        [site, limits] if sent or request.method != "POST" else [site],
        source,
        intro=intro,
        template="projects/source.html",
        extra={"last_test": last_test, "from_test": from_test},
    )
    return editor.respond(request, save)


def programme_new(request: HttpRequest, pk: int) -> HttpResponse:
    facility = find(request, Facility, pk)
    require(request, Can.PLAN, facility.firm_id)
    return _edit_programme(
        request, Programme(firm=facility.firm, facility=facility), spelled("Add a programme")
    )


def programme_edit(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.PLAN, programme.firm_id)
    return _edit_programme(request, programme, spelled("Edit programme"))


def _edit_programme(request: HttpRequest, programme: Programme, title: str) -> HttpResponse:
    form = ProgrammeForm(posted(request), instance=programme)
    editor = Editor(
        title, programme if programme.pk else programme.facility, form, record=programme
    )
    return editor.respond(request, lambda: form.save().get_absolute_url())


def test_new(request: HttpRequest, pk: int, method_id: str) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.PLAN, programme.firm_id)
    if method_id not in METHODS:
        raise Http404
    if not programme.facility.sources.exists():
        messages.info(request, "A test is of a source, so add one first.")
        return redirect("source-new", programme.facility_id)
    test = StackTest(
        programme=programme, method_id=method_id, units=_usual_system(programme.firm_id)
    )
    return _edit_test(request, test, f"Add a test by {test.method.title}")


def test_edit(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, StackTest, pk)
    require(request, Can.PLAN, test.programme.firm_id)
    return _edit_test(request, test, "Edit test")


def _edit_test(request: HttpRequest, test: StackTest, title: str) -> HttpResponse:
    offer = offer_for(test, request.GET.get("source", ""))
    plan_form = partial(
        SectionForm,
        test.method.plan,
        with_requirements(test.plan, offer.requirements),
        system=test.system,
        zone=test.zone,
        narrowed={"result": test.method.limitable},
        only=set(declared(test.method.plan)) - (set() if test.method.limitable else {"limits"}),
    )
    plan = plan_form(posted(request))
    form = StackTestForm(
        posted(request), instance=test, initial={"source": offer.source} if offer.source else {}
    )
    is_new = test.pk is None

    def save() -> str:
        test.plan = plan_to_save(test, offer, plan_form(None).document, plan.document)
        form.save()
        if "keep-limits" in request.POST:
            keep_with_source(test)
        return test.get_absolute_url()

    editor = Editor(
        title,
        test.programme if is_new else test,
        form,
        [plan],
        test,
        template="projects/test.html",
        extra={
            "offer": offer,
            "sources": test.programme.facility.sources.all(),
            "may_keep": test.method.limitable and not (offer.source and offer.source.requirements),
            "keep": "keep-limits" in request.POST if request.method == "POST" else is_new,
        },
    )
    return editor.respond(request, save)


@require_POST
def test_remove(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, StackTest, pk)
    require(request, Can.PLAN, test.programme.firm_id)
    test.remove()
    messages.success(request, f"{test.archived_notice} It can be restored from the archive.")
    return redirect(test.programme)


def alert(request: HttpRequest, pk: int) -> HttpResponse:
    alert = find(request, Alert, pk)
    require(request, Can.DRAFT, alert.programme.firm_id)
    form = AlertForm(posted(request), instance=alert)
    editor = Editor("Answer the alert", alert.programme, form, record=alert, intro=alert.text)
    return editor.respond(request, lambda: form.save().programme.get_absolute_url())
