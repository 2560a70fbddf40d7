import re
from typing import Annotated, Any

from django import forms

from accounts.models import Organisation
from core.archive import LIVE
from core.history import Refused
from core.namesakes import query_namesakes
from core.spelling import spelled
from labweights.custody import issued_to
from labweights.forms.fields import MOST_AT_ONCE, CodesField, QuantityField, medium_called
from labweights.models import Batch, Container, Medium, SolventLot
from labweights.models.samples import QA_ROLES
from labweights.outside import is_outside
from methods.published.registry import METHODS
from methods.quantities import kinds
from methods.schema import containers
from methods.schema.inputs import Group, Measure
from methods.schema.section import EMPTY_GROUP, Section, measure_of
from projects.forms import offer

CODE = re.compile(r"[\w./#-]{1,40}")
_RANGE = re.compile(r"(.*?)([0-9]+) +(?:to|TO) +(?:\1)?([0-9]+)")
Purpose = Medium.Purpose


class Dryings(Section):
    tare_drying: Annotated[containers.Drying, Group("Drying before the tare")] = EMPTY_GROUP
    final_drying: Annotated[containers.Drying, Group("Drying before the final weighing")] = (
        EMPTY_GROUP
    )


def weighing_methods() -> list[tuple[str, str]]:
    methods = sorted(
        (each for each in METHODS.values() if each.roles), key=lambda each: each.id != "epa-5"
    )
    return [(method.id, method.title) for method in methods]


class NewMediaForm(forms.Form):
    kind = forms.ChoiceField(choices=[(kind, f"{kind.label}s") for kind in Medium.Kind])
    purpose = forms.ChoiceField(
        choices=[each for each in Purpose.choices if each[0] != Purpose.SOLVENT_BLANK]
    )
    method = forms.ChoiceField(label="Weigh by the rules of", choices=weighing_methods)
    lot = forms.CharField(label="Maker's lot", max_length=60, required=False)
    verified_mass = QuantityField(
        measure_of(containers.Weighing, "mass"),
        "g",
        label="Verified mass (g)",
        required=False,
        help_text="Only for a working standard.",
    )
    codes = CodesField(
        label="IDs", help_text="One on each line, or a range: F-0101 to F-0150. Case is ignored."
    )

    def __init__(self, lab: Organisation, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lab = lab

    def clean_codes(self) -> list[str]:
        lines = (code for line in self.cleaned_data["codes"] for code in _expanded(line.upper()))
        codes: list[str] = self.fields["codes"].clean("\n".join(lines))
        known = Medium.objects.filter(lab=self.lab, code__in=codes).values_list("code", flat=True)
        faults = {
            "An ID is up to 40 letters, digits and - . / # _ with no spaces": [
                code for code in codes if not CODE.fullmatch(code)
            ],
            "Already in the book": list(known),
            "In the archive, from which they can be restored": list(
                Medium.with_archived.filter(~LIVE, lab=self.lab, code__in=codes).values_list(
                    "code", flat=True
                )
            ),
        }
        if errors := [f"{fault}: {', '.join(found)}." for fault, found in faults.items() if found]:
            raise forms.ValidationError(errors)
        return codes

    def clean(self) -> None:
        if self.errors:
            return
        values = self.cleaned_data
        standard = values["purpose"] == Purpose.STANDARD
        if standard != bool(values["verified_mass"]):
            self.add_error(
                "verified_mass", "A working standard needs this, and nothing else takes it."
            )
        elif standard and len(values["codes"]) > 1:
            self.add_error("codes", "Add working standards one at a time, each with its own mass.")
        elif values["kind"] == Medium.Kind.WEIGHT and not standard:
            self.add_error("purpose", "A weight can only be a working standard.")

    def save_with(self, drying: dict[str, Any]) -> Batch:
        values = self.cleaned_data
        batch = Batch.objects.create(lab=self.lab, lot=values["lot"])
        alike = {name: values[name] for name in ("kind", "purpose", "verified_mass")}
        alike |= {"lab": self.lab, "batch": batch, "method_id": values["method"], "drying": drying}
        for code in values["codes"]:
            Medium(code=code, **alike).save()
        return batch


def _expanded(line: str) -> list[str]:
    match = _RANGE.fullmatch(line) if len(line) < 100 else None
    if match is None:
        return [line]
    prefix, first, last = match.groups()
    if not 0 <= int(last) - int(first) < MOST_AT_ONCE:
        raise forms.ValidationError(f"“{line}” must run upwards, by at most {MOST_AT_ONCE}.")
    return [f"{prefix}{number:0{len(first)}}" for number in range(int(first), int(last) + 1)]


def unused_medium(
    code: str, lab: Organisation, kind: str, keeping: Container | None = None
) -> Medium:
    medium = medium_called(code, lab)
    if medium.kind != kind:
        raise forms.ValidationError(f"{medium.code} is a {medium.kind}, not a {kind}.")
    if medium.purpose != Purpose.SAMPLE:
        raise forms.ValidationError(
            f"{medium.code} is kept as a {medium.get_purpose_display().lower()}."
        )
    if medium.used_in and medium.used_in.archived_at:
        raise forms.ValidationError(
            f"{medium} is used for {medium.used_in}, which was removed. To free it, the firm "
            "restores that container's run and takes the container out."
        )
    if medium.used_in not in (None, keeping):
        raise forms.ValidationError(f"{medium} is already used for another sample.")
    return medium


def _names_its_own_medium(container: Container) -> bool:
    """An outside lab's filters are in no book here, so the ID is only noted."""
    imported = container.has_imported_weighings or container.role_key in QA_ROLES
    return not (imported or container.medium) and is_outside(container.lab)


def fit_medium(container: Container, code: str) -> None:
    """Gives it the filter, beaker or jar with this ID, or none. It is not saved."""
    in_book = Medium.objects.filter(lab=container.lab, code=code.upper())
    if _names_its_own_medium(container):
        others = {key: each for key, each in container.elsewhere.items() if key != "medium"}
        container.elsewhere = others
        if code and not in_book.exists():
            container.elsewhere = others | {"medium": code}
            return
    medium = unused_medium(code, container.lab, container.role.medium, container) if code else None
    if medium and (programme := issued_to(medium)) and programme != container.programme:
        raise forms.ValidationError(
            f"{medium} was issued to job {programme.code}. The lab can issue it again."
        )
    container.medium = medium


class ContainerForm(forms.ModelForm[Container]):
    medium_code = forms.CharField(required=False, max_length=40)

    class Meta:
        model = Container
        fields = ["label", "medium_code", "solvent_lot"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        container, box = self.instance, self.fields["medium_code"]
        box.label = f"{container.role.medium.capitalize()} ID"
        noted = container.medium or _names_its_own_medium(container)
        box.initial = container.medium_code if noted else ""
        box.help_text = (
            "It can be added at the lab."
            if container.role.medium == "beaker"
            else "As the lab tared it."
        )
        box.widget.attrs |= {"list": "free-media", "autocomplete": "off", "autofocus": True}
        if container.role.volume_help:
            box.help_text += f" Volume: {container.role.volume_help}"
        lots = SolventLot.objects.filter(lab=container.lab)
        if "density" in container.role.inputs and lots:
            offer(self, "solvent_lot", lots)
            self.fields["solvent_lot"].help_text = "Its density takes the place of one typed here."
        else:
            del self.fields["solvent_lot"]

    @property
    def free_media(self) -> list[str]:
        media = Medium.objects.filter(
            lab=self.instance.lab,
            kind=self.instance.role.medium,
            purpose=Purpose.SAMPLE,
            container=None,
        )
        return sorted(media.values_list("code", flat=True)[:MOST_AT_ONCE])

    def clean_label(self) -> str:
        label: str = self.cleaned_data["label"]
        others = self.instance.programme.containers.exclude(pk=self.instance.pk)
        if others.filter(label=label).exists():
            raise forms.ValidationError(
                spelled("Another container of this programme has this label.")
            )
        return label

    def clean_medium_code(self) -> str:
        code: str = self.cleaned_data["medium_code"]
        fit_medium(self.instance, code)
        return code

    def save_with(self, sample: dict[str, Any]) -> Container:
        medium, lot = self.instance.medium, self.instance.solvent_lot
        if "net" in sample and medium and medium.weighings.filter(stage="final", void_reason=""):
            raise Refused(f"{medium} has final weighings, so it cannot also have a net mass.")
        self.instance.sample = sample | ({"density": lot.density} if lot else {})
        return self.save()


class SolventLotForm(forms.ModelForm[SolventLot]):
    density = QuantityField(
        measure_of(containers.Sample, "density"), "g/mL", label="Density (g/mL)"
    )
    residue_limit = QuantityField(
        Measure("Residue limit", "", kinds.RESIDUE, ("0 mg/kg", "1000 mg/kg")),
        "mg/kg",
        label="Residue limit (mg/kg)",
        help_text="10 mg/kg is Method 5's 0.001 %; Method 201A allows 1.",
    )

    class Meta:
        model = SolventLot
        fields = ["solvent", "lot", "density", "residue_limit"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        query_namesakes(self, "lot", SolventLot.objects.filter(lab=self.instance.lab))


class LotBlankForm(forms.Form):
    beaker = forms.CharField(label="Tared beaker's ID", max_length=40)
    volume = QuantityField(
        measure_of(containers.Sample, "volume"), "mL", label="Volume evaporated (mL)", initial="200"
    )

    def __init__(self, lot: SolventLot, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lot = lot

    def clean_beaker(self) -> Medium:
        return unused_medium(self.cleaned_data["beaker"], self.lot.lab, Medium.Kind.BEAKER)

    def save(self) -> Medium:
        beaker: Medium = self.cleaned_data["beaker"]
        beaker.purpose, beaker.solvent_lot = Purpose.SOLVENT_BLANK, self.lot
        beaker.solvent_volume = self.cleaned_data["volume"]
        beaker.save()
        return beaker
