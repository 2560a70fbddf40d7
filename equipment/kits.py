"""Kits: the items that go to a job together, under one name."""

from collections.abc import Collection, Iterable

from accounts.models import Organisation
from equipment.models import Kit


def kit_of(kits: Iterable[Kit], codes: Collection[str]) -> Kit | None:
    """The largest kit that is wholly among these items."""
    whole = (kit for kit in kits if kit.codes and set(kit.codes) <= set(codes))
    return max(whole, key=lambda kit: len(kit.codes), default=None)


def save_kit(firm: Organisation, name: str, codes: Iterable[str]) -> Kit:
    """It takes the place of a kit of the same name. Runs keep the items that they had."""
    kit = firm.kits.filter(name__iexact=name).first() or Kit(firm=firm, name=name)
    kit.codes = list(codes)
    kit.save()
    return kit
