"""A test's own site data, and which tests take a change to their source."""

from django.http import HttpRequest, HttpResponse

from accounts.access import Can, find, require
from core.editing import Editor, ShowFirst, posted
from core.history import Refused
from core.section_form import SectionForm
from methods.schema.testfile import Site
from projects import views as projects
from projects.differences import differences, limits_unlike_source, source_in_words
from projects.differences import differences_from_source as differences_from_source
from projects.forms import ParticularsForm
from projects.models import Source, StackTest
from projects.requirements import requirements_in_words, share_of, with_requirements
from runs.effects import effects_of, fingerprint_of
from runs.views.decisions import show_first


def source_edit(request: HttpRequest, pk: int) -> HttpResponse:
    return projects.source_edit(request, pk, _ask_takers)


def _ask_takers(request: HttpRequest, source: Source) -> list[int]:
    stored = Source.objects.get(pk=source.pk)
    changes = differences(
        *(
            source_in_words(each) | requirements_in_words(each.requirements)
            for each in (stored, source)
        )
    )
    tests = [each for each in StackTest.open_to_change(source=source) if each.runs.exists()]
    # Filling in a description that was empty contradicts nothing that a test was run with.
    same_figures = (stored.site, stored.requirements) == (source.site, source.requirements)
    only_adds_words = same_figures and not any(before for _, before, _ in changes)
    if not tests or (only_adds_words and not any(each.was_signed for each in tests)):
        return [each.pk for each in tests]

    def all_take_it() -> None:
        for test in StackTest.objects.filter(pk__in=[each.pk for each in tests]):
            test.take_change(stored, source)

    effects = effects_of(all_take_it, tests) if changes else []
    answers = {each.test.pk: request.POST.get(f"take-{each.test.pk}") for each in effects}
    seen = fingerprint_of(effects, changes)
    if effects and (seen != request.POST.get("seen") or {*answers.values()} - {"yes", "no"}):
        asked = [(each, answers[each.test.pk]) for each in effects]
        again = seen == request.POST.get("seen")
        raise ShowFirst("runs/_takers.html", seen, changes=changes, asked=asked, unanswered=again)
    return [pk for pk, answer in answers.items() if answer == "yes"]


def of_test(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, StackTest, pk)
    require(request, Can.PLAN, test.programme.firm_id)
    stored, particulars = test.site, test.particulars
    if from_source := "from-source" in request.GET:
        stored = test.source.site
        particulars = test.source.particulars | test.programme.facility.particulars
    form = ParticularsForm(particulars, posted(request))
    site = SectionForm(Site, stored, posted(request), system=test.system, zone=test.zone)

    def change(record: StackTest) -> None:
        record.site, record.particulars = site.document, form.particulars
        record.save()

    def save() -> str:
        if test.runs.exists():
            tests = [test, *test.dependants]
            show_first(request, effects_of(lambda: change(StackTest.objects.get(pk=pk)), tests))
        change(test)
        return test.get_absolute_url()

    editor = Editor(
        "Site data of this test",
        test,
        form,
        [site],
        test,
        intro="These are the source's values today. The test takes them when you save."
        if from_source
        else "The test keeps what it was run with. A change here leaves the source as it is.",
        template="runs/previewed.html" if test.runs.exists() else "edit.html",
        review_url=request.path,
    )
    return editor.respond(request, save)


def take_limits(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, StackTest, pk)
    require(request, Can.PLAN, test.programme.firm_id)
    kept, changes = test.source.requirements, limits_unlike_source(test)

    def change(record: StackTest) -> None:
        record.plan = with_requirements(record.plan, share_of(record.method, kept))
        record.source_requirements = kept
        record.save()

    tests = [test, *test.dependants] if changes and test.runs.exists() else []
    effects = effects_of(lambda: change(StackTest.objects.get(pk=pk)), tests) if tests else []
    seen = fingerprint_of(effects, changes)

    def save() -> str:
        if not changes:
            raise Refused("The source has no other limits for this test to take.")
        if request.POST.get("shown") != seen:
            raise Refused("The source or the results have changed. Look at the effect again.")
        change(test)
        return test.get_absolute_url()

    editor = Editor(
        "Take the source's limits",
        test,
        record=test,
        button="Take them",
        template="runs/take_limits.html",
        extra={"changes": changes, "effects": effects, "shown": seen},
    )
    return editor.respond(request, save)
