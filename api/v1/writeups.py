"""What people write for a report."""

from collections.abc import Sequence

from rest_framework import serializers
from rest_framework.request import Request

from accounts.access import Can, find
from api.forms import valid
from api.operations import Routes, at, beside, operation
from api.shapes import Day, Json, Shape, columns, fill, flag, shape, text, version
from methods.schema.errors import InputError, Problem
from projects.models import Programme, StackTest
from reports.writeups import passages
from reports.writeups.dossier import Chapter, Dossier
from reports.writeups.forms import TestWriteUpForm, WriteUpForm
from reports.writeups.models import TestWriteUp, WriteUp
from reports.writeups.passages import Passage
from runs.calculating import standing_of

_PASSAGE = shape(
    "Passage",
    text=text("As it will be printed.", allow_blank=True),
    suggested=text("From the data.", allow_blank=True),
    basis=text("Stands for the data as it is now. Send it with your own text."),
    outdated=flag("The data has changed since its text was written."),
)
_OWN_PASSAGE = shape(
    "OwnPassage",
    text=text("Empty goes back to the suggested text.", allow_blank=True),
    basis=text("As you read it.", max_length=16),
)
_OF_PROGRAMME = {
    **columns(
        WriteUp,
        "units",
        "paper",
        "agency",
        "regulation",
        "crew",
        "observers",
        "contact",
        "contact_telephone",
        "contact_email",
        "outside_lab",
    ),
    "outside_received": Day(required=False, allow_null=True),
    "outside_analysed": Day(required=False, allow_null=True),
}
_OF_TEST = {
    **columns(TestWriteUp, "operating_rate", "operation", "modifications", "incidents"),
    "details": serializers.DictField(
        child=text(allow_blank=True),
        required=False,
        help_text="What the method asks to have written.",
    ),
}


def _shapes(name: str, fields: Json) -> tuple[type[Shape], type[Shape]]:
    written = serializers.DictField(child=_OWN_PASSAGE(), required=False, help_text="By name.")
    return (
        shape(name, version=version(), **fields, passages=serializers.DictField(child=_PASSAGE())),
        shape(f"{name}Change", version=version(), **fields, passages=written),
    )


OF_PROGRAMME, OF_PROGRAMME_CHANGE = _shapes("WriteUp", _OF_PROGRAMME)
OF_TEST, OF_TEST_CHANGE = _shapes("TestWriteUp", _OF_TEST)


def _refuse_unknown(key: str, sent: Json, known: Sequence[str]) -> None:
    message = f"There are: {', '.join(known) or 'none'}."
    if unknown := [Problem((key, name), message) for name in sent if name not in known]:
        raise InputError(unknown)


def _with_passage_boxes(given: Json, offered: Sequence[Passage]) -> Json:
    sent = given.pop("passages", {})
    _refuse_unknown("passages", sent, [each.name for each in offered])
    for each in offered:
        if own := sent.get(each.name):
            given |= {each.name: own["text"], f"{each.name}_basis": own["basis"]}
            if each.outdated:
                given[f"{each.name}_checked"] = True
    return given


class OfProgramme(Routes):
    tag = "Write-up"

    def _dossier(self, pk: str) -> Dossier:
        programme = find(self.request, Programme, int(pk))
        self.require(Can.DRAFT, programme.firm_id)
        return Dossier(programme)

    def _show(self, pk: str) -> Json:
        dossier = self._dossier(pk)
        by_name = {each.name: each for each in passages.of_programme(dossier)}
        return fill(OF_PROGRAMME, dossier.writeup, passages=by_name)

    @at("get", "write-up")
    @operation("Read a programme's write-up", gives=OF_PROGRAMME)
    def write_up(self, request: Request, pk: str) -> Json:
        return self._show(pk)

    @beside(write_up, "patch")
    @operation("Change a programme's write-up", takes=OF_PROGRAMME_CHANGE, gives=OF_PROGRAMME)
    def change_write_up(self, request: Request, pk: str) -> Json:
        dossier = self._dossier(pk)
        writeup, offered = dossier.writeup, passages.of_programme(dossier)
        self.hold_to_version(writeup)
        valid(
            lambda data: WriteUpForm(dossier.branding, offered, data, instance=writeup),
            _with_passage_boxes(self.given, offered),
        ).save()
        return self._show(pk)


class OfTest(Routes):
    tag = "Write-up"

    def _chapter(self, pk: str) -> Chapter:
        test = find(self.request, StackTest, int(pk))
        self.require(Can.DRAFT, test.programme.firm_id)
        return Dossier(test.programme, [standing_of(test)]).chapters[0]

    def _show(self, pk: str) -> Json:
        chapter = self._chapter(pk)
        writeup = chapter.writeup
        details = {each.key: writeup.details.get(each.key, "") for each in writeup.asked}
        by_name = {each.name: each for each in passages.of_test(chapter)}
        return fill(OF_TEST, writeup, details=details, passages=by_name)

    @at("get", "write-up")
    @operation("Read a test's write-up", gives=OF_TEST)
    def write_up(self, request: Request, pk: str) -> Json:
        return self._show(pk)

    @beside(write_up, "patch")
    @operation("Change a test's write-up", takes=OF_TEST_CHANGE, gives=OF_TEST)
    def change_write_up(self, request: Request, pk: str) -> Json:
        chapter = self._chapter(pk)
        self.hold_to_version(chapter.writeup)
        details = self.given.pop("details", {})
        _refuse_unknown("details", details, [each.key for each in chapter.writeup.asked])
        given = _with_passage_boxes(self.given, passages.of_test(chapter))
        given |= {f"detail_{key}": written for key, written in details.items()}
        valid(lambda data: TestWriteUpForm(chapter, data), given).save()
        return self._show(pk)
