import pytest

from runs.calculating import standing_of
from tests.methods.eps55_support import METHOD_I
from tests.methods.support import with_changes


def test_the_reference_jar_of_each_sitting_corrects_stored_weighings(world):
    """The jar reads 4 mg heavier than its tare, and the reference jar 1.5 mg heavier."""
    changes = {f"containers.{key}.medium": key for key in METHOD_I["runs"][0]["containers"]}
    changes["containers.pm25_rinse.final.*.reference_mass"] = "149.0015 g"
    run = standing_of(world.test(with_changes(METHOD_I, changes))).result()["runs"][0]
    assert run["results"]["pm25_rinse_gain"]["value"] == pytest.approx(2.5)
    assert run["status"] == "valid"
