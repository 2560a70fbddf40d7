from labweights.models.custody import HandOver, LabPolicy, Release
from labweights.models.samples import Batch, Container, Due, LabRecord, Medium, SolventLot
from labweights.models.weighings import Balance, Calibration, Session, Weighing, today_at

__all__ = [
    "Balance",
    "Batch",
    "Calibration",
    "Container",
    "Due",
    "HandOver",
    "LabPolicy",
    "LabRecord",
    "Medium",
    "Release",
    "Session",
    "SolventLot",
    "Weighing",
    "today_at",
]
