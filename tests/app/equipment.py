from datetime import date

from django.core.files.base import ContentFile

from equipment.models import Item
from equipment.recording import attach, record
from methods.calibration.catalogue import PROCEDURES


def calibrated(firm, code, procedure_id, readings, day=date(2020, 1, 1), due=None):
    procedure = PROCEDURES[procedure_id]
    item, _ = Item.objects.get_or_create(firm=firm, sort=procedure.sort, code=code)
    return record(item, procedure, readings, day, due)


def meter(firm, factor="0.990", **dates):
    readings = {"meter_factor": factor, "orifice_dh_at": "1.80 inH2O"}
    return calibrated(firm, "MB-7", "meter-certificate", readings, **dates)


def certified_meter(firm):
    calibration = meter(firm)
    attach(calibration, ContentFile(b"certificate", name="MB-7.pdf"))
    return calibration
