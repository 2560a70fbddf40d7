import pytest
from django.urls import reverse

from core import jobs
from methods.framework import corrections
from reports import revisions
from reports.drafting import Drafting
from reports.models import Recheck
from tests.app.world import World
from tests.methods.support import trial

pytestmark = pytest.mark.usefixtures("quick_pdfs")


def signed_by_edition_1(world, test_file):
    with pytest.MonkeyPatch.context() as patch, corrections.undone(corrections.REGISTER):
        patch.setattr("methods.output.document.ENGINE", "0.1.0, edition 1")
        patch.setattr("runs.testfile.EDITION", 1)
        report = world.sign(world.imported(test_file).programme)
    Recheck.objects.all().delete()
    return report


def test_a_firm_sees_which_reports_would_now_get_another_verdict(world):
    doubtful, sound = (
        signed_by_edition_1(world, trial(name)) for name in ("one-run-verdict", "outside-lab")
    )
    manager, address = world.browser("manager"), reverse("rechecks")
    assert "yet to recalculate 2 reports" in manager.get(address).text
    jobs.run_queued()
    page = manager.get(address).text
    assert (doubtful.number in page, sound.number in page, "yet to" in page) == (True, False, False)
    for words in (
        "0.01124 gr/dscf: within the limit",
        "no verdict on the limit",
        "3 runs are needed, and only 1",
    ):
        assert words in page
    assert "would now give another verdict" in manager.get(doubtful.get_absolute_url()).text
    assert doubtful.number not in World("second").browser("manager").get(address).text

    amendment = revisions.amend(doubtful.programme, "The verdict rested on one run.")
    jobs.run_queued()
    amendment.programme.refresh_from_db()
    assert [each["verdict"] for each in Drafting(amendment).changed_results] == [True]
    revisions.abandon(doubtful.programme)
