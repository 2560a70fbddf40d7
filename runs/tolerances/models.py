from django.db import models

from accounts.models import Organisation
from core.history import Refused, Tracked
from methods.output.estimates import StatedTolerance
from methods.schema.errors import InputError
from methods.uncertainty.instruments import EDITABLE
from methods.uncertainty.tolerances import read_tolerances
from runs.models import Calculation


class Tolerances(Tracked):
    firm = models.OneToOneField(Organisation, models.PROTECT, related_name="+")
    own = models.JSONField(default=dict, help_text="Those that differ from the defaults.")

    def __str__(self) -> str:
        return "Instrument tolerances"

    def guard(self) -> None:
        try:
            read_tolerances(self.own)
        except InputError as error:
            raise Refused(" ".join(map(str, error.problems))) from None


class Assessment(models.Model):
    """A calculation's uncertainties under one set of tolerances. `results` is by unit system."""

    calculation = models.ForeignKey(Calculation, models.CASCADE, related_name="+")
    fingerprint = models.CharField(max_length=64)
    tolerances = models.JSONField()
    results = models.JSONField(default=dict)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["calculation", "fingerprint"], name="assessed_once")
        ]

    def __str__(self) -> str:
        return f"Uncertainty of calculation {self.calculation_id}"


def tolerances_of(firm_id: int) -> dict[str, StatedTolerance]:
    """All of a firm's tolerances, with the defaults, so that a signed report has a full copy."""
    own = Tolerances.objects.filter(firm=firm_id).values_list("own", flat=True).first()
    return {
        key: {"tolerance": str(each.quantity), "basis": each.basis}
        for key, each in read_tolerances(own or {}).items()
        if key in EDITABLE
    }
