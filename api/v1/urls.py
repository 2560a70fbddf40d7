from django.urls import path
from rest_framework.routers import SimpleRouter

from api.v1 import (
    bench,
    containers,
    custody,
    declarations,
    dispositions,
    equipment,
    issued,
    media,
    organisations,
    programmes,
    reporting,
    results,
    runs,
    sites,
    stack_tests,
    writeups,
)

router = SimpleRouter()
for prefix, routes, name in (
    ("organisations", organisations.Organisations, "organisation"),
    ("methods", declarations.Methods, "method"),
    ("facilities", sites.Facilities, "facility"),
    ("sources", sites.Sources, "source"),
    ("programmes", programmes.Programmes, "programme"),
    ("alerts", programmes.Alerts, "alert"),
    ("tests", stack_tests.Tests, "test"),
    ("runs", runs.Runs, "run"),
    ("containers", containers.Containers, "container"),
    ("hand-overs", custody.HandOvers, "hand-over"),
    ("lab-jobs", custody.LabJobs, "lab-job"),
    ("media-batches", media.Batches, "media-batch"),
    ("media", media.Media, "medium"),
    ("solvent-lots", media.SolventLots, "solvent-lot"),
    ("balances", bench.Balances, "balance"),
    ("weighing-sessions", bench.Sessions, "weighing-session"),
    ("weighings", bench.Weighings, "weighing"),
    ("tests", results.Results, "test"),
    ("dispositions", dispositions.Dispositions, "disposition"),
    ("equipment", equipment.Equipment, "equipment"),
    ("calibration-procedures", declarations.Procedures, "calibration-procedure"),
    ("calibrations", equipment.Calibrations, "calibration"),
    ("programmes", writeups.OfProgramme, "programme"),
    ("tests", writeups.OfTest, "test"),
    ("programmes", reporting.Reporting, "programme"),
    ("reports", issued.Reports, "report"),
):
    # Several classes share a prefix, and the router wants each to have a name of its own.
    router.registry.append((prefix, routes, name))

urlpatterns = [
    path("me/", organisations.Me.as_view({"get": "read"}, basename="me"), name="me"),
    *router.urls,
]
