"""What a test's plan recorded at the stack, as opposed to what it only intended."""

from fluebook.methods.document import Json
from fluebook.methods.listing import list_inputs
from fluebook.methods.planning.inputs import Inputs
from fluebook.writeups.dossier import Chapter

_RECORDED = ("ports", "preliminary", "traverse")


def plan_of(chapter: Chapter) -> Json:
    recorded = {key: chapter.plan[key] for key in _RECORDED if key in chapter.plan}
    if all(set(row) == {"id"} for row in recorded.get("traverse", [])):
        recorded.pop("traverse", None)
    if not recorded:
        return {}
    return {"tables": list_inputs(Inputs.load(recorded), chapter.test.zone)}
