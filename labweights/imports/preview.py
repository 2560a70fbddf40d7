"""An upload read as far as its answers allow."""

from dataclasses import dataclass, field

from core.spreadsheets.errors import Question, TableError, Unanswered
from core.spreadsheets.table import Table
from core.spreadsheets.weighings import open_log, read_log
from labweights.imports.models import LogImport
from labweights.imports.planning import Plan, plan_for
from labweights.imports.progress import Progress


@dataclass
class Preview:
    table: Table | None = None
    plan: Plan | None = None
    questions: list[Question] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def preview_of(upload: LogImport) -> Preview:
    preview = Preview()
    try:
        preview.table = open_log(upload.content(), upload.answers)
        preview.plan = plan_for(read_log(preview.table), upload.lab, upload.answers, Progress())
    except Unanswered as unanswered:
        preview.questions = list(unanswered.questions)
    except TableError as error:
        preview.problems = list(error.problems)
    return preview
