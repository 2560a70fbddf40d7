from datetime import date

import pytest
from django.urls import reverse

from core import jobs
from reports import delivery, drafting, revisions, signing
from reports.waiting import waiting_for
from tests.app.api.calling import Api
from tests.app.test_signing import SMALL
from tests.app.world import browser_of, submit
from tests.methods.support import changed


def annual_test(world, year, limit, source=None, oxygen="7 %"):
    test = world.test(
        changed(
            SMALL,
            {
                "runs.0.start": f"{year}-03-01T22:00-06:00",
                "runs.0.end": f"{year}-03-01T23:00-06:00",
                "reference": {"oxygen": oxygen},
                "limits": [{"result": "pm_concentration_at_o2", "value": limit}],
                "permit": {"runs": 1},
            },
        )
    )
    test.source = source or test.source
    test.save()
    jobs.run_queued()
    return test


def test_a_client_sees_a_sources_current_results_against_each_years_limit(world, quick_pdfs):
    first = annual_test(world, 2022, "1000 mg/m3")
    source = first.source
    world.sign(first.programme)
    revisions.amend(first.programme, "A name was misspelt.")
    jobs.run_queued()
    world.sign(first.programme)
    world.sign(annual_test(world, 2023, "0.001 g/m3", source).programme)
    world.sign(annual_test(world, 2021, "1000 mg/m3", source, oxygen="3 %").programme)
    world.sign(annual_test(world, 2024, "1000 mg/m3", source).programme, released=False)
    withdrawn = world.sign(annual_test(world, 2025, "1000 mg/m3", source).programme)
    delivery.withdraw(withdrawn, world.users["signatory"], "Wrong stack.")

    page = world.browser("viewer").get(reverse("portal-facility", args=[world.facility.pk]))
    ((shown, trends),) = page.context["sources"]
    assert shown == source
    corrected = [each for each in trends if each.latest["name"] == "pm_concentration_at_o2"]
    at_three, at_seven = sorted(corrected, key=lambda trend: len(trend.points))
    assert [each.day for each in at_three.points] == [date(2021, 3, 1)]
    assert [
        (each.day, each.report.number, each.finding["verdict"]) for each in at_seven.points
    ] == [
        (date(2022, 3, 1), "J1-R2", "within"),
        (date(2023, 3, 1), "J2-R1", "exceeds"),
    ]
    in_mg, in_g = (float(each.finding["figure"]) for each in at_seven.points)
    assert in_mg == pytest.approx(1000 * in_g)
    # The same readings stand level, whatever their units; on the page, down is less.
    under, over = at_seven.drawing()["dots"]
    assert under["y"] == over["y"]
    assert float(under["limit"]) < float(under["y"]) < float(over["limit"])


def ways_to(report, viewer):
    """Whether each way that a client has to a report gives it."""
    browser, api = browser_of(viewer), Api(viewer)
    download = reverse("report-download", args=[report.pk])
    facility = browser.get(reverse("portal-facility", args=[report.programme.facility_id]))
    plotted = [
        point.report
        for _, trends in facility.context["sources"]
        for trend in trends
        for point in trend.points
    ]
    search = browser.get(reverse("search"), {"q": "-R"})

    def answered(response):
        return {200: True, 404: False}[response.status_code]

    def listed(query):
        return report.pk in [each["id"] for each in api.get(f"reports/{query}")["results"]]

    return {
        "list": download in browser.get(reverse("portal")).text,
        "list, searched": download in browser.get(reverse("portal"), {"q": report.number}).text,
        "facility's page": report.number in facility.text,
        "trends": report in plotted,
        "search": report.number in search.text,
        "download": answered(browser.get(download)),
        "API list": listed(""),
        "API list, filtered": listed(f"?number={report.number}&state=signed"),
        "API detail": answered(api.send("GET", f"reports/{report.pk}/")),
        "API download": answered(api.send("GET", f"reports/{report.pk}/pdf/")),
    }


@pytest.mark.parametrize("revision", [1, 2])
def test_a_client_sees_nothing_of_a_signed_report_until_it_is_released(world, quick_pdfs, revision):
    test, viewer = annual_test(world, 2023, "1000 mg/m3"), world.users["viewer"]
    earlier = world.sign(test.programme)
    if revision == 1:
        test = annual_test(world, 2024, "1000 mg/m3", test.source)
    else:
        revisions.amend(test.programme, "A name was misspelt.")
        jobs.run_queued()
    report = world.sign(test.programme, released=False)
    assert (report.state, report.revision) == ("signed", revision)

    assert [way for way, gives in ways_to(report, viewer).items() if gives] == []
    assert not report.downloads.exists()
    for page in (report, test):
        assert browser_of(viewer).get(page.get_absolute_url()).status_code == 404
    assert all(ways_to(earlier, viewer).values())

    delivery.release(report, world.users["manager"])
    assert [way for way, gives in ways_to(report, viewer).items() if not gives] == []


def test_managers_see_what_waits_on_whom_and_when_it_is_due(world, quick_pdfs):
    programme = annual_test(world, 2024, "1000 mg/m3").programme
    manager = world.users["manager"]

    def waiting():
        return [(each.step, each.on) for each in waiting_for(manager)]

    # 1 March, local time, and 60 days: 30 more in March, 30 in April.
    assert waiting_for(manager)[0].due == date(2024, 4, 30)
    assert "overdue" in world.browser("manager").get(reverse("waiting")).text
    submit(
        world.browser("manager"),
        reverse("report-details", args=[programme.pk]),
        {"due": "2099-01-02"},
    )
    assert waiting_for(manager)[0].due == date(2099, 1, 2)

    assert waiting() == [("Weighing and release", "first lab")]
    world.release(programme)
    assert waiting() == [("First draft", "Managers")]
    draft = world.draft(programme, approved=False)
    assert waiting() == [("Review", "A manager or signatory other than The manager")]
    drafting.review(programme, world.users["admin"], draft, "changes asked", "See run 1.")
    assert waiting() == [("Changes asked in review", "The manager")]
    drafting.review(programme, world.users["admin"], draft, "approved", "")
    assert waiting() == [("Signature", "Signatories")]
    report = signing.sign(programme, world.users["signatory"], draft)
    jobs.run_queued()
    assert waiting() == [("Release to the client", "Managers")]
    delivery.release(report, manager)
    assert waiting() == []
    revisions.amend(programme, "A name was misspelt.")
    assert waiting() == [("Amendment", "Managers")]
