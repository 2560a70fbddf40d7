"""A programme for each family of methods, and a lab with something on its charts."""

from datetime import date, datetime, time, timedelta

from accounts.models import Organisation, User
from labweights import bench
from labweights.models import (
    Balance,
    Batch,
    Calibration,
    Medium,
    Session,
    SolventLot,
    Weighing,
    today_at,
)

# Test file, the programme's title, and its source.
EXAMPLES = (
    ("epa-4-reference", "Moisture", "Dryer"),
    ("epa-5i", "Paired trains", "Incinerator"),
    ("epa-5h", "Wood heater", "Stove"),
    ("epa-201a-with-202", "Cyclones with condensables", "Kiln"),
    ("eps-55-i", "Canadian PM2.5", "Recovery boiler"),
    ("dilution-protocol", "Dilution with species", "Gas turbine"),
)

_STANDARD_READINGS = ("1.0001", "1.0000", "0.9999", "1.0002", "1.0000", "1.0001")


def stock_the_lab(lab: Organisation, analyst: User) -> None:
    today = today_at(lab)
    batch = Batch.objects.create(lab=lab, lot="INVENTED-1")
    alike = {"lab": lab, "batch": batch, "method_id": "epa-5"}
    for code, kind in (("F-0104", "filter"), ("F-0105", "filter"), ("B-0205", "beaker")):
        Medium.objects.create(code=code, kind=kind, **alike)
    standard = Medium.objects.create(
        code="STD-1G", kind="weight", purpose="standard", verified_mass="1.0000 g", **alike
    )
    SolventLot.objects.create(lab=lab, lot="INVENTED-A", density="0.79 g/mL")
    balance, _ = Balance.objects.get_or_create(lab=lab, code="AB-1")
    for day in (date(2026, 1, 12), today - timedelta(days=30)):
        Calibration.objects.create(
            balance=balance, day=day, due=day + timedelta(days=182), certificate="Invented"
        )

    for days_ago, reading in enumerate(_STANDARD_READINGS, 1):
        day = today - timedelta(days=days_ago)
        room = {
            "room_temperature": f"20.{days_ago * 3 % 10} degC",
            "humidity": f"{39 + days_ago * 2 % 5} %",
        }
        session = Session.objects.create(
            lab=lab, analyst=analyst, day=day, conditions={"balance": balance.code, **room}
        )
        at = datetime.combine(day, time(9), lab.zone)
        bench.record(
            Weighing(session=session, medium=standard, stage="check", mass=f"{reading} g", at=at)
        )
