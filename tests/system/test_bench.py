"""The bench in Chromium: by keyboard alone, and from a simulated serial port."""

import pytest
from playwright.sync_api import expect

from labweights.models import Balance, Weighing
from tests.app.bench import Bench, add_media
from tests.app.world import PASSWORD
from tests.methods.support import case, changed

CODES = ("F-1", "F-2", "F-3", "F-4")
PORT = """
const port = {
  async open(options) {
    window.opened = options;
    this.readable = new ReadableStream({ start: (stream) => {
      window.send = (text) => stream.enqueue(new TextEncoder().encode(text));
    } });
    this.writable = new WritableStream({ write: (bytes) => {
      window.asked = new TextDecoder().decode(bytes);
    } });
  },
};
Object.defineProperty(navigator, "serial", { value: {
  requestPort: async () => (sessionStorage.granted = true) && port,
  getPorts: async () => (sessionStorage.granted ? [port] : []),
} });
"""


class Keyboard:
    """Nothing here clicks, or moves the focus by script."""

    def __init__(self, page, role):
        self.page = page
        self.enter(f"{role}@first.example\t{PASSWORD}\n")

    def enter(self, keys):
        with self.page.expect_navigation():
            for number, text in enumerate(keys.split("\t")):
                if number:
                    self.page.keyboard.press("Tab")
                self.page.keyboard.type(text)

    def tab_to(self, target):
        for _ in range(60):
            if target.evaluate("each => each === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {target}")

    def follow(self, name, role="link"):
        self.tab_to(self.page.get_by_role(role, name=name, exact=True).first)
        self.enter("\n")

    def start(self, day):
        self.follow("Lab")
        self.follow("Start weighing")
        self.tab_to(self.page.get_by_label("Date"))
        self.enter(f"{day}\tAB-1\n")

    def weigh(self, time, code, mass, verdict):
        expect(self.page.get_by_label("Filter or beaker ID")).to_be_focused()
        self.enter(f"{code}\n{mass}\t{time}\n")
        expect(self.page.get_by_role("status")).to_contain_text(verdict)


def test_a_batch_from_tare_to_release_by_keyboard_alone(world, live_server, visit):
    add_media(world, "F-1 to F-4")
    add_media(world, "STD", kind="weight", purpose="standard", verified_mass="1.0000")
    analyst = Keyboard(visit(live_server.url), "analyst")
    analyst.start("2026-03-16")
    for time, verdict in (("08:00", "weigh again"), ("14:00", "g: constant")):
        for code in CODES:
            analyst.weigh(time, code, "0.3710", verdict)

    test = world.test(changed(case("epa-5-us-units"), {"runs.*.containers": {}}))
    for run, code in zip(test.runs.all(), CODES, strict=True):
        world.browser("technician").post(
            f"/runs/{run.pk}/containers/filter/new/", {"label": f"C{code}", "medium_code": code}
        )

    analyst.start("2026-03-24")
    analyst.weigh("08:00", "F-1", "0.3902", "weigh again")
    analyst.weigh("08:01", "STD", "1.0001", "standard passed")
    for code in CODES[1:]:
        analyst.weigh("08:02", code, "0.3950", "weigh again")
    analyst.weigh("08:03", "STD", "1.0011", "Weigh again: F-2, F-3, F-4.")
    expect(analyst.page.locator("#due-now").get_by_text("reweigh")).to_have_count(3)
    analyst.weigh("08:30", "STD", "1.0000", "standard passed")
    for code in CODES[1:]:
        analyst.weigh("08:31", code, "0.3939", "weigh again")
    for code, mass in zip(CODES, ("0.3902", "0.3939", "0.3939", "0.3939"), strict=True):
        analyst.weigh("14:31", code, mass, "g: constant")

    supervisor = Keyboard(visit(live_server.url), "supervisor")
    supervisor.follow("Job J1")
    supervisor.follow("Release those ticked", "button")
    expect(supervisor.page.get_by_role("status")).to_have_text("Released 4.")
    expect(supervisor.page.get_by_role("row", name="CF-2")).to_contain_text("22.90")


PROTOCOLS = [
    ("mt-sics", "S\r\n", "S D     0.3790 g", "S +", "S S     0.3710 g"),
    ("sbi", "\x1bP\r\n", "+   0.3790    ", "Stat     High   ", "+   0.3710 g  "),
    ("and", "S\r\n", "US,+000.3790  g", "OL,+9999999E+19", "ST,+000.3710  g"),
    ("ohaus", "SP\r\n", "      0.3790 g    ?", "Err 8.3", "      0.3710 g"),
]


def test_only_a_stable_line_from_the_serial_port_becomes_a_mass(world, live_server, visit):
    add_media(world, "F-0 to F-3")
    address = live_server.url + Bench(world).address
    page = Keyboard(visit(live_server.url), "analyst").page
    page.add_init_script(PORT)
    mass, log = page.get_by_label("Mass (g)"), page.get_by_role("log")

    def send(line):
        """In two pieces, as a port may deliver it."""
        page.evaluate("line => { send(line.slice(0, 5)); send(line.slice(5) + '\\r\\n'); }", line)

    for number, (protocol, request, unstable, fault, stable) in enumerate(PROTOCOLS):
        Balance.objects.update(protocol=protocol, baud_rate=2400, framing="7E1")
        page.goto(address)
        if number == 0:
            page.get_by_role("button", name="Connect the balance").click()
        expect(log).to_have_text("Connected.")
        assert page.evaluate("opened") == {"baudRate": 2400, "dataBits": 7, "parity": "even"}
        page.get_by_label("Time").fill("08:00")
        page.get_by_label("Filter or beaker ID").press_sequentially(f"F-{number}\n")
        page.wait_for_function("request => window.asked === request", arg=request)
        for line, said in ((stable, "Stable"), (unstable, "not stable"), (fault, fault.strip())):
            send(line)
            expect(log).to_contain_text(said)
            expect(mass).to_have_value(stable if line == stable else "")
        send(stable)
        expect(mass).to_have_value(stable)
        mass.press("Enter")
        expect(page.get_by_role("status")).to_contain_text(f"F-{number}, 0.3710 g")
    assert [each.line for each in Weighing.objects.all()] == [each[-1] for each in PROTOCOLS]
