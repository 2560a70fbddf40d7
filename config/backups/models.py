from django.db import models


class KeyPrint(models.Model):
    """Shows whether a machine has the installation's key, without giving that away."""

    name = models.CharField(max_length=20, primary_key=True)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Print of the {self.name} key"
