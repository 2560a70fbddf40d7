"""The measurements in a test's plan: its ports and preliminary traverse."""

from methods.output.listing import list_inputs
from methods.schema.plan_inputs import Inputs
from reports.pdf.content_types import Survey
from reports.writeups.dossier import Chapter

_RECORDED = ("ports", "preliminary", "traverse")


def plan_of(chapter: Chapter) -> Survey:
    recorded = {key: chapter.plan[key] for key in _RECORDED if key in chapter.plan}
    if all(set(row) == {"id"} for row in recorded.get("traverse", [])):
        recorded.pop("traverse", None)
    if not recorded:
        return {}
    return {"tables": list_inputs(Inputs.load(recorded), chapter.test.zone)}
