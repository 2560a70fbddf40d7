"""Three valid runs and next year's first, counting the boxes typed besides point readings."""

import copy
import math

import pytest
from django.urls import reverse

from runs.planning import working
from runs.planning.models import SamplingPlan
from runs.testfile import build_test_file, runs_of
from tests.app.test_planning import new_test
from tests.app.test_starting_runs import repeat_of
from tests.app.trains import add_run, add_train, new_sheet
from tests.app.world import form_of, submit
from tests.methods.planning_support import value
from tests.methods.support import demo_file, result_of

EACH_RUN = {
    "barometric_pressure": "29.92",
    "static_pressure": "0",
    "meter_start": "0",
    "pitot_leak_check": "pass",
    "gas.o2": "8",
    "gas.co2": "10",
    "leak_checks.0.rate": "0.002",
    "leak_checks.0.vacuum": "15",
    "leak_checks.1.rate": "0.002",
    "leak_checks.1.vacuum": "8",
    "calibration.meter_box_leak_check": "pass",
}
EACH_DAY = {"calibration.field_balance_reading": "500.1"}
CYCLONES = {"head.start_temperature": "300", "purge.flow": "14 L/min", "purge.duration": "60"}


def readings(worked, hour, cyclones, gains=False):
    """What a crew that follows the plan reads, from the orifice equation, in gas of 10 % water."""
    points, dial, minutes = {}, 0, 0
    for row, stop in enumerate(worked.stops):
        dh, time = (
            value(worked.at(stop.point)["dh"], "inH2O"),
            value(worked.at(stop.point)["time"], "min"),
        )
        dial += time * 0.75 * math.sqrt(dh / 1.84 * 539.67 / 527.67 * 29 / 29.92)
        minutes += time
        own = {"cpm_filter_temperature": "75"} if cyclones else {"filter_temperature": "250"}
        own |= {"meter_reading": f"{dial:.3f}", "dp": "0.64", "dh": f"{dh:.2f}", "vacuum": "4"}
        own |= {"stack_temperature": "300", "impinger_exit_temperature": "55"}
        own |= {"meter_outlet_temperature": "80"}
        points |= {f"points.{row}.{name}": text for name, text in own.items()}
    grams = dial * 527.67 / 539.67 / 9 / 0.04715
    end = hour * 60 + round(minutes)
    typed = {"start": f"2026-03-18 {hour:02}:00", "end": f"{end // 60}:{end % 60:02}"}
    typed["meter_end"] = f"{dial:.3f}"
    for row, share in enumerate((0.7, 0.15, 0.05, 0.1)):
        if gains:
            typed[f"moisture.{row}.gain"] = f"{share * grams:.1f}"
        else:
            typed[f"moisture.{row}.initial"] = "600"
            typed[f"moisture.{row}.final"] = f"{600 + share * grams:.1f}"
    return EACH_RUN | typed | (CYCLONES if cyclones else {}), points


def statuses(test):
    """With the weighings of the demonstration, since the lab's work is not counted here."""
    test.refresh_from_db()
    test_file, weighed = build_test_file(test, runs_of(test)), demo_file("coal-boiler")["runs"][0]
    like = {"filter": "filter", "acetone_blank": "acetone_blank"}
    for run in test_file["runs"]:
        for role in test.method.roles_for(test.choices):
            if role.key in like or not role.optional:
                container = copy.deepcopy(weighed["containers"][like.get(role.key, "rinse")])
                names = {"id": f"{run['id']}-{role.key}", "medium": f"{run['id']}-{role.key}"}
                if role.key.startswith(("cpm", "train")):
                    del container["volume"]
                if role.key.startswith("train"):
                    del container["transport"]
                run["containers"][role.key] = container | names
    results = result_of(test_file)["runs"]
    return [run["status"] for run in results]


@pytest.mark.parametrize(
    ("method", "size", "later", "repeat"),
    [("epa-5", "0.250", 22, 23), ("epa-201a", "0.180", 21, 22)],
)
def test_the_boxes_that_a_valid_run_needs(world, method, size, later, repeat):
    add_train(world, {f"nozzle.nozzle_{n}": size for n in (1, 2, 3)})
    cyclones = method == "epa-201a"
    test = new_test(world, method, {"meter.dh_at": None, "preliminary.pitot_coefficient": None})
    test.plan = {"options": {"back_half": "epa-202"}} if cyclones else {}
    test.save()
    submit(world.browser("manager"), reverse("plan-edit", args=[test.pk]), {"kit": "Train 1"})
    worked, counts = working.worked(SamplingPlan.of(test)), []

    def three_runs(test):
        for hour in (8, 11, 14):
            typed, points = readings(worked, hour, cyclones, gains=cyclones)
            typed |= EACH_DAY if hour == 8 else {}
            shown = form_of(new_sheet(world, test))
            assert [shown[name] for name in typed] == [""] * len(typed)
            add_run(world, test, typed | points)
            counts.append(len(typed))
        assert statuses(test) == ["valid"] * 3

    three_runs(test)
    again = repeat_of(world, test)
    again.method_id, again.plan, again.site = method, test.plan, test.site
    again.save()
    three_runs(again)
    assert counts == [repeat, later, later] * 2
