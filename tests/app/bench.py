"""An analyst's hands."""

from django.urls import reverse

from labweights.models import Medium, Session
from tests.app.world import submit


def add_media(world, codes, **values):
    address = reverse("media-new", args=[world.lab.pk])
    return submit(world.browser("analyst"), address, {"codes": codes, **values})


class Bench:
    def __init__(self, world, day="2026-03-16", role="analyst", **conditions):
        self.client = world.browser(role)
        values = {"day": day, "balance": "AB-1"} | conditions
        self.address = submit(self.client, reverse("session-new", args=[world.lab.pk]), values)[
            "Location"
        ]
        self.session = Session.objects.order_by("id").last()

    def weigh(self, time, item, mass, stage=""):
        values = {"item": item, "stage": stage, "mass": mass, "time": time}
        return self.client.post(self.address, values, follow=True).text


def medium(code):
    return Medium.objects.get(code=code)
