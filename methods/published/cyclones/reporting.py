"""What a report of a cyclone test must contain."""

from methods.framework.reporting import (
    Checked,
    Content,
    Need,
    Recorded,
    Topic,
    Worked,
    Written,
    content,
)
from methods.shared.iso_25597 import reporting as iso


def _element(letter: str, title: str, *needs: Need) -> Content:
    return content(f"EPA draft §12.3({letter})", title, *needs)


EPA_CONTENTS = (
    _element("a", "Description of the test, with deviations", Topic.PURPOSE, Topic.MODIFICATIONS),
    _element("b", "Results run by run", Topic.RESULTS),
    _element("c", "Flowchart of the process", Topic.FLOWCHART),
    _element("d", "Sketch of the sampling location", Topic.SKETCH),
    _element("e", "Preliminary traverse and cyclonic-flow check", Topic.PRELIMINARY_TRAVERSE),
    _element("f", "Raw field sheets", Topic.FIELD_SHEETS),
    _element(
        "g",
        "Laboratory sheets and case narrative",
        Topic.LAB_SHEETS,
        Written(
            "case_narrative",
            "Laboratory's case narrative",
            "The state of the samples, and anything unusual in their analysis.",
        ),
    ),
    _element("h", "Example calculations", Topic.RESULTS),
    _element(
        "i",
        "Calibrations before and after the test",
        Topic.CALIBRATIONS,
        Checked("meter_calibration", "the meter's post-test check"),
    ),
    _element("j", "Chain of custody", Topic.CUSTODY),
    _element("k", "Process and control-device data", Topic.PROCESS_DATA),
)

ISO_CONTENTS = iso.contents(
    profile=Recorded("points.dp", "Δp at each point"),
    # The filter is in the stack.
    filtration=Worked("stack_temperature", "the stack temperature"),
    catch=Worked("pm*_mass", "the catch"),
    blank_ratio=Written(
        "blank_ratio", "Ratio of catch to blank", "For each run, and which blank it is of."
    ),
)
