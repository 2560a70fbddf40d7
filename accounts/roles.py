from enum import Enum

from django.db import models


class Kind(models.TextChoices):
    FIRM = "firm", "Testing firm"
    LAB = "lab", "Laboratory"
    CLIENT = "client", "Client"


class Role(models.TextChoices):
    ADMIN = "admin", "Admin"
    MANAGER = "manager", "Manager"
    TECHNICIAN = "technician", "Technician"
    SIGNATORY = "signatory", "Signatory"
    ANALYST = "analyst", "Analyst"
    SUPERVISOR = "supervisor", "Supervisor"
    VIEWER = "viewer", "Viewer"


ROLES_OF: dict[str, tuple[Role, ...]] = {
    Kind.FIRM: (Role.ADMIN, Role.MANAGER, Role.TECHNICIAN, Role.SIGNATORY),
    Kind.LAB: (Role.ANALYST, Role.SUPERVISOR),
    Kind.CLIENT: (Role.VIEWER,),
}


class Can(Enum):
    """Each ability, and the roles that have it."""

    READ = ROLES_OF[Kind.FIRM]
    ADMINISTER = (Role.ADMIN,)
    PLAN = (Role.ADMIN, Role.MANAGER)
    RECORD = (Role.ADMIN, Role.MANAGER, Role.TECHNICIAN)
    DRAFT = (Role.ADMIN, Role.MANAGER, Role.SIGNATORY)
    SIGN = (Role.SIGNATORY,)
    WEIGH = ROLES_OF[Kind.LAB]
    SUPERVISE = (Role.SUPERVISOR,)
    DOWNLOAD = ROLES_OF[Kind.CLIENT]

    @property
    def roles_in_words(self) -> str:
        return " or ".join(Role(role).label.lower() for role in self.value)
