"""Rows that the database itself refuses to change. `triggers` turns these rules into its SQL."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.db.models import Model

from core.models import Change
from labweights.models import Weighing
from reports.models import Download, Release, Report, Review, Withdrawal
from runs.models import Calculation, SignedResult

ALWAYS = "1 = 1"


@dataclass(frozen=True)
class Permanent:
    """Conditions are SQL that both databases read, in which `OLD` is the row as stored.

    While `kept_if` holds, a row can be neither deleted nor replaced. While `fixed_if` holds, it
    cannot be updated, but for the columns of `may_change`, each on its own condition.
    """

    model: type[Model]
    refusal: str
    kept_if: str = ALWAYS
    fixed_if: str = ALWAYS
    may_change: Mapping[str, str] = field(default_factory=dict)


_SIGNED = "OLD.state = 'signed'"
_OF_A_SIGNED_REPORT = (
    "EXISTS (SELECT 1 FROM reports_report r WHERE r.id = OLD.report_id AND r.state = 'signed')"
)
_NOT_BEING_AMENDED = (
    "(SELECT r.state FROM reports_report r"
    " JOIN projects_stacktest t ON t.programme_id = r.programme_id"
    " WHERE t.id = OLD.test_id ORDER BY r.revision DESC LIMIT 1) = 'signed'"
)
_BY_A_FAILED_CONTROL = (
    "NEW.set_aside_by_id IS NULL OR EXISTS"
    " (SELECT 1 FROM labweights_weighing c WHERE c.id = NEW.set_aside_by_id AND NOT c.passed)"
)

RULES = (
    Permanent(
        Weighing,
        "A weighing can be voided once, and never edited or deleted.",
        may_change={
            "void_reason": "OLD.void_reason = ''",
            "set_aside_by_id": _BY_A_FAILED_CONTROL,
            "version": "NEW.version > OLD.version",
        },
    ),
    Permanent(Change, "History is never edited or deleted."),
    Permanent(Calculation, "A calculation is never edited or deleted."),
    Permanent(
        SignedResult,
        "A signed test keeps its calculation until its report is amended.",
        kept_if=_NOT_BEING_AMENDED,
    ),
    Permanent(
        Report, "A signed report is never edited or deleted.", kept_if=_SIGNED, fixed_if=_SIGNED
    ),
    Permanent(
        Review,
        "A review is never edited, nor deleted once its report is signed.",
        kept_if=_OF_A_SIGNED_REPORT,
    ),
    Permanent(Release, "The release of a report is never edited or deleted."),
    Permanent(Withdrawal, "The withdrawal of a report is never edited or deleted."),
    Permanent(Download, "The log of downloads is never edited or deleted."),
)
