from django.db import models


class KeyPrint(models.Model):
    """A digest of one key, by which a machine can tell that it has the installation's key."""

    name = models.CharField(max_length=20, primary_key=True)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Print of the {self.name} key"
