"""One programme in a running installation: what its users do, and what must hold afterwards."""

import hashlib
import io
from collections import namedtuple

import pytest
from PIL import Image

from tests import pdf
from tests.app.world import PASSWORD, form_of
from tests.services import wait_for

# From tests/cases/epa-5-saturated.expected.json, where the meter factor Y is 1.014. Sample volume
# is proportional to Y, so with Y = 0.95 it is 1.1077 × 0.95 / 1.014 = 1.0378 m³.
VOLUME, NEW_FACTOR, NEW_VOLUME = 1.1077, "0.95", 1.0378

Work = namedtuple("Work", "id state attempts postponements error")


class Job:
    def __init__(self, stack):
        self.stack, seeded = stack, stack.unused_jobs.pop(0)
        self.test, self.run, self.report = seeded["test"], seeded["run"], seeded["report"]
        self.draft = seeded["draft"]
        self.pages = {name: stack.address + path for name, path in seeded["pages"].items()}

    def get(self, page, role="manager"):
        return self.stack.session(role).get(self.pages[page], timeout=120)

    def open_form(self, page, role):
        """Returns the function that sends it."""
        session = self.stack.session(role)
        values = form_of(session.get(self.pages[page], timeout=120))
        return lambda changes, **options: self._post(session, page, values | changes, **options)

    def press(self, page):
        session = self.stack.session("manager")
        session.get(self.pages["report"], timeout=120)
        return self._post(session, page, {"csrfmiddlewaretoken": session.cookies["csrftoken"]})

    def _post(self, session, page, values, **options):
        return session.post(self.pages[page], values, allow_redirects=False, timeout=120, **options)

    def edit(self):
        response = self.open_form("sheet", "technician")({"meter_factor": NEW_FACTOR})
        assert response.status_code == 302

    def ready_pen(self, role="signatory"):
        send = self.open_form("report-sign", role)
        answers = {"draft": self.draft, "read": "on", "lacking": "on", "password": PASSWORD}
        return lambda: send(answers)

    def sign(self):
        assert self.ready_pen()().status_code == 302

    def ready_photograph(self):
        send, image = self.open_form("photograph", "technician"), io.BytesIO()
        Image.new("RGB", (400, 300)).save(image, "PNG")
        return lambda: send({"title": "Port A"}, files={"file": ("port.png", image.getvalue())})

    def work(self, kind):
        subject = self.test if kind == "calculate" else self.report
        query = f"SELECT {', '.join(Work._fields)} FROM core_job WHERE kind = '{kind}'"
        return Work(*self.stack.rows(f"{query} AND subject_id = {subject} ORDER BY id")[-1])

    def wait_until(self, kind, state="done"):
        """Asks only the database, so that no page view can be what revives the work."""
        wait_for(lambda: self.work(kind).state == state, 300)

    def wait_to_read(self, words, page):
        wait_for(lambda: words in self.get(page).text, 300)

    def files(self, folder="reports"):
        return sorted((self.stack.home / "files" / folder / str(self.report)).glob("*"))

    def assert_volume(self, cubic_metres):
        results = self.stack.session("manager").get(f"{self.pages['results']}?units=metric")
        found = results.json()["runs"][0]["results"]["sample_volume"]["value"]
        assert found == pytest.approx(cubic_metres, rel=0.002)

    def assert_recalculated(self):
        self.wait_until("calculate")
        self.assert_volume(NEW_VOLUME)
        calculations = f"SELECT count(*) FROM runs_calculation WHERE test_id = {self.test}"
        assert self.stack.rows(calculations) == [(2,)]

    def assert_not_issued(self):
        assert self.get("download").status_code == 404

    def assert_issued_once(self):
        self.wait_until("sign report")
        (file,) = self.files()
        content = self.get("download").content
        assert content == file.read_bytes()
        assert hashlib.sha256(content).hexdigest() in self.get("report").text
        assert pdf.is_validly_signed(file)
        assert "24.56" in pdf.text_of(file)  # mg/m³: the case's answer is 24.556
        changes = self.stack.rows(
            "SELECT CAST(differences AS text) FROM core_change "
            f"WHERE record = 'reports.report:{self.report}'"
        )
        assert sum('"signing", "signed"' in text for (text,) in changes) == 1
