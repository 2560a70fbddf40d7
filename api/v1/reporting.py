"""A programme's newest revision, from its first draft to its signature."""

from django.http import FileResponse
from django.views.decorators.debug import sensitive_variables
from rest_framework import serializers
from rest_framework.request import Request

from accounts.access import Can, find
from accounts.reauthentication import confirm
from api.errors import ApiError, invalid
from api.forms import valid
from api.operations import Routes, at, beside, operation
from api.shapes import (
    REASON,
    Day,
    Json,
    Moment,
    fill,
    flag,
    many,
    note,
    one_of,
    shape,
    text,
    version,
    whole,
)
from api.v1.issued import PDF
from core.history import Refused
from methods.schema.errors import Problem
from projects.models import Programme
from reports import delivery, drafting, revisions, signing
from reports.checklist import Item, checklist
from reports.drafting import Drafting
from reports.forms import DetailsForm, ReasonsForm
from reports.models import Report, Review
from reports.progress import job_of, try_again
from reports.readiness import Question

FINGERPRINT_HEADER = "Fluebook-Fingerprint"

_VERDICTS = {each.replace(" ", "_"): each for each in Review.Verdict.values}
_READ = "Of the draft that you read."
_QUESTION = shape(
    "Question",
    key=text("It changes with the findings, so that no reason covers a new failure."),
    test=whole(),
    check=text(),
    status=one_of(("fail", "missing")),
    title=text(),
    runs=many(text()),
    findings=many(text(allow_blank=True)),
    reason=text(allow_blank=True),
)
_DRAFT = shape(
    "Draft",
    fingerprint=text(),
    current=flag("It shows the data as it is now."),
    author=text(allow_null=True),
    rendered=Moment(),
)
REVIEW = shape(
    "Review",
    id=whole(),
    by=text(),
    at=Moment(),
    fingerprint=text(),
    verdict=one_of(_VERDICTS),
    text=text(allow_blank=True),
)
_WORK = shape(
    "Work",
    state=one_of(("queued", "running", "done", "failed")),
    error=text(allow_blank=True),
)
PROGRESS = shape(
    "ReportProgress",
    report=whole(allow_null=True, help_text="Null until someone first works on it."),
    version=version(),
    number=text(),
    revision=whole(),
    state=one_of(Report.State.values),
    due=Day(allow_null=True),
    amendment=text(allow_blank=True),
    work=_WORK(allow_null=True, help_text="The worker's last rendering or signing of it."),
    obstacles=many(text(), help_text="What prevents even a draft."),
    questions=many(
        _QUESTION(),
        help_text="Unmet checks that need a disposition or a reason, or that have a reason.",
    ),
    changed_results=many(
        shape(
            "ChangedResult", test=text(), label=text(), before=text(), after=text(), verdict=flag()
        )(),
        help_text="Where an amendment's results differ from those last signed.",
    ),
    held=many(
        shape("HeldPart", key=text(), label=text(), quoted=many(text()))(),
        help_text="Shared records edited since signing, which an amendment prints as signed.",
    ),
    unreleased=many(whole(), help_text="Containers that the lab has yet to release."),
    lacking=many(
        shape("Lack", title=text(), source=text(), detail=text())(),
        help_text="What the standards ask a report to contain, and this one does not.",
    ),
    draft=_DRAFT(allow_null=True),
    reviews=many(REVIEW()),
    awaits_review=text("Empty if it needs no further review.", allow_blank=True),
    signable=flag(),
)
DETAILS = shape(
    "ReportChange",
    version=version(),
    due=Day(required=False, allow_null=True),
    amendment=text("Why it replaces the revision before.", required=False, max_length=2000),
)
DRAFT_REQUEST = shape(
    "NewDraft",
    reasons=serializers.DictField(
        child=text(allow_blank=True, max_length=2000),
        required=False,
        help_text="By the `key` of a question. Reasons already given are kept.",
    ),
)
TAKE_IN = shape("TakeIn", keys=many(text(max_length=64), help_text="Of parts that are `held`."))
NEW_REVIEW = shape(
    "NewReview",
    fingerprint=text(_READ, max_length=64),
    verdict=one_of(_VERDICTS),
    text=note("Never printed, or shown to the client.", max_length=4000),
)
SIGNATURE = shape(
    "Signature",
    fingerprint=text(_READ, max_length=64),
    certify=flag("True: I have read this draft, and I certify it."),
    accept_lacking=flag("True: I sign it without the items listed as lacking.", required=False),
    password=text(trim_whitespace=False, max_length=1000, style={"input_type": "password"}),
    code=note("From your authenticator, if you use two-factor.", max_length=100),
)


def _lacking(state: Drafting) -> list[Item]:
    ready = not state.readiness.obstacles
    return [each for each in checklist(state.readiness) if not each.met] if ready else []


def _question(question: Question, report: Report) -> Json:
    reason = report.reasons.get(question.key, "")
    return fill(
        _QUESTION, question.shortfall, key=question.key, test=question.test.pk, reason=reason
    )


def _review(review: Review) -> Json:
    return fill(REVIEW, review, by=review.by.name, verdict=review.verdict.replace(" ", "_"))


def _progress_of(report: Report) -> Json:
    state = Drafting(report)
    readiness, is_open = state.readiness, report.state == Report.State.DRAFT
    draft = state.draft if is_open else None
    return fill(
        PROGRESS,
        report,
        report=report.pk,
        work=job_of(report),
        obstacles=readiness.obstacles,
        questions=[
            _question(each, report)
            for each in readiness.questions
            if each.shortfall.needs_reason or report.reasons.get(each.key)
        ],
        changed_results=state.changed_results,
        held=state.held,
        unreleased=[each.pk for each in readiness.unreleased] if is_open else [],
        lacking=_lacking(state) if is_open else [],
        draft=draft
        and {
            "fingerprint": draft.fingerprint,
            "current": state.current,
            "author": draft.author,
            "rendered": draft.rendered,
        },
        reviews=[_review(each) for each in state.reviews],
        awaits_review=state.awaits_review if is_open else "",
        signable=is_open and state.signable,
    )


class Reporting(Routes):
    tag = "Drafting and signing"

    def _programme(self, pk: str, ability: Can = Can.READ) -> Programme:
        programme = find(self.request, Programme, int(pk))
        self.require(ability, programme.firm_id)
        return programme

    def _show(self, pk: str) -> Json:
        return _progress_of(revisions.report_of(self._programme(pk)))

    @at("get", "report")
    @operation("Read where a programme's report stands", gives=PROGRESS)
    def report(self, request: Request, pk: str) -> Json:
        return self._show(pk)

    @beside(report, "patch")
    @operation("Change a report's due date or amendment", takes=DETAILS, gives=PROGRESS)
    def change_report(self, request: Request, pk: str) -> Json:
        programme = self._programme(pk, Can.DRAFT)
        Programme.lock_open([programme.pk])
        self.hold_to_version(report := revisions.report_of(programme))
        valid(lambda data: DetailsForm(data, instance=report), self.given).save()
        return self._show(pk)

    @at("post", "report/draft")
    @operation("Have a draft rendered", takes=DRAFT_REQUEST, gives=PROGRESS, status=202)
    def render_draft(self, request: Request, pk: str) -> Json:
        """Read the report until its `work` is `done` or has `failed`."""
        programme = self._programme(pk, Can.DRAFT)
        sent = self.given.get("reasons", {})
        Programme.lock_open([programme.pk])
        report = revisions.report_of(programme)
        readiness = Drafting(report).readiness
        keys = {each.key for each in readiness.questions}
        if unknown := [
            Problem(("reasons", key), "No such question.") for key in sent if key not in keys
        ]:
            detail = "A reason answers no question of this report. The results may have changed."
            raise ApiError(409, "refused", detail, unknown)
        form = valid(lambda data: ReasonsForm(readiness, data), sent)
        drafting.request_draft(report, form.reasons, self.user, request.build_absolute_uri("/"))
        return self._show(pk)

    @at("get", "report/draft/pdf")
    @operation("Download the draft", gives=PDF)
    def draft_pdf(self, request: Request, pk: str) -> FileResponse:
        """Its `Fluebook-Fingerprint` header is of this very file: review and sign with that."""
        report = revisions.report_of(self._programme(pk))
        if (draft := Drafting(report).draft) is None:
            raise Refused("No draft has been rendered yet.")
        response = delivery.as_pdf(draft.file, f"{report.number}-draft", download=True)
        response[FINGERPRINT_HEADER] = draft.fingerprint
        return response

    @at("post", "report/reviews")
    @operation("Review the draft", takes=NEW_REVIEW, gives=REVIEW, status=201)
    def review(self, request: Request, pk: str) -> Json:
        """Anyone in the firm can comment. Whoever prepared a draft cannot approve it."""
        programme, given = self._programme(pk), self.given
        verdict = _VERDICTS[given["verdict"]]
        if verdict != Review.Verdict.COMMENT:
            self.require(Can.DRAFT, programme.firm_id)
        return _review(
            drafting.review(
                programme, self.user, given["fingerprint"], verdict, given.get("text", "")
            )
        )

    @at("post", "report/sign")
    @operation("Sign the report", takes=SIGNATURE, gives=PROGRESS, status=202, own_transaction=True)
    @sensitive_variables()
    def sign(self, request: Request, pk: str) -> Json:
        """The data is frozen at once. Read the report until its `state` is `signed`."""
        programme, given = self._programme(pk, Can.SIGN), self.given
        if not given["certify"]:
            raise invalid("certify", "A report is signed only by one who certifies it.")
        state = Drafting(revisions.report_of(programme))
        if (
            not (programme.frozen or given.get("accept_lacking"))
            and state.current
            and (lacking := _lacking(state))
        ):
            titles = "; ".join(dict.fromkeys(each.title for each in lacking))
            raise Refused(f"To sign without these, send `accept_lacking`: {titles}.")
        confirm(self.user, given["password"], given.get("code", ""), programme.firm_id)
        signing.sign(programme, self.user, given["fingerprint"])
        return self._show(pk)

    @at("post", "report/retry")
    @operation("Try a failed signing or e-mail again", gives=PROGRESS, status=202)
    def retry(self, request: Request, pk: str) -> Json:
        try_again(self._programme(pk, Can.DRAFT))
        return self._show(pk)

    @at("post", "report/cancel-signing")
    @operation("Take back a signature that has no PDF yet", gives=PROGRESS)
    def cancel_signing(self, request: Request, pk: str) -> Json:
        signing.cancel(self._programme(pk, Can.DRAFT))
        return self._show(pk)

    @at("post", "report/amend")
    @operation("Open a new revision of a signed report", takes=REASON, gives=PROGRESS, status=201)
    def amend(self, request: Request, pk: str) -> Json:
        """The data opens again. The signed revision stands until the new one is released."""
        revisions.amend(self._programme(pk, Can.DRAFT), self.given["reason"])
        return self._show(pk)

    @at("post", "report/take-in")
    @operation("Take held changes into an amendment", takes=TAKE_IN, gives=PROGRESS)
    def take_in(self, request: Request, pk: str) -> Json:
        revisions.take_in(self._programme(pk, Can.DRAFT), self.given["keys"])
        return self._show(pk)

    @at("post", "report/abandon")
    @operation("Drop an amendment whose readings are as signed", gives=PROGRESS)
    def abandon_amendment(self, request: Request, pk: str) -> Json:
        revisions.abandon(self._programme(pk, Can.DRAFT))
        return self._show(pk)
