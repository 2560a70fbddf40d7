"""A lab that has no part in Fluebook: it gets a custody form, and sends back a report."""

from accounts.models import Organisation


def is_outside(lab: Organisation) -> bool:
    """A lab with people here keeps its own book, and releases its own results."""
    return not (lab.in_house or lab.memberships.exists())
