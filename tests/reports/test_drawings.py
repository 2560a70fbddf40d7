"""Marks are read back from the SVG, against the plot's own ticks."""

import re

import pytest
from django.template import Context, Engine
from lxml import etree

from core.drawing.svg import PAGE_FONT, dot, for_page
from methods.engine import calculate
from reports.pdf import plots
from reports.pdf.location import location_drawing
from reports.pdf.profiles import fractions_plot, isokinetic_bands, traverse_plot
from tests.methods.support import case, changed, result_of
from tests.reports.reading import plain


def marks(figure):
    return list(etree.fromstring(figure).iter("{*}path", "{*}text", "{*}rect"))


def corners(path):
    return [
        [tuple(map(float, pair)) for pair in re.findall(r"(\S+) (\S+)", part)]
        for part in path.get("d").split("M")[1:]
    ]


def centres(path):
    return [tuple(sum(axis) / 4 for axis in zip(*each[:4], strict=True)) for each in corners(path)]


def location(test_file, system="us"):
    outcome = calculate(test_file)
    return location_drawing(outcome.method, outcome.test, system)


def test_points_are_drawn_at_the_shares_of_method_1s_table():
    figure, positions = location(case("epa-5-us-units"))
    (wall,) = (each for each in marks(figure) if each.tag.endswith("rect"))
    port_a, _ = (centres(each) for each in marks(figure) if each.get("fill") == "#0b5d8f")
    shares = [100 * (x - float(wall.get("x"))) / float(wall.get("width")) for x, _ in port_a]
    assert shares == pytest.approx([4.4, 14.6, 29.6, 70.4, 85.4, 95.6], abs=0.1)
    assert "in 2.61 8.79 17.75 42.25 51.21 57.39" in plain(f"<body>{positions}")


def test_a_rectangular_duct_keeps_its_proportions():
    stack = {"width": "90 in", "depth": "30 in"}
    figure, positions = location(case("epa-5-us-units") | {"stack": stack})
    (wall,) = (each for each in marks(figure) if each.tag.endswith("rect"))
    assert float(wall.get("width")) / float(wall.get("height")) == pytest.approx(3, abs=0.01)
    assert "2.50 7.50 12.50 17.50 22.50 27.50" in plain(f"<body>{positions}")


@pytest.mark.parametrize(
    "test_file",
    [
        case("epa-5g"),
        case("epa-5d-pitot"),
        changed(case("epa-5-us-units"), {"runs.1.points.0.id": "C1"}),
    ],
    ids=["intervals", "listed points", "runs that differ"],
)
def test_no_points_are_drawn_where_their_places_are_not_known(test_file):
    figure, positions = location(test_file)
    assert "to scale" in figure
    assert (positions, "#0b5d8f" in figure) == ("", False)


def test_a_point_keeps_its_place_when_a_run_takes_the_points_in_another_order():
    test_file = case("epa-5-diesel-boiler")
    first = test_file["runs"][0]
    test_file["runs"] = [first, first | {"id": "2", "points": first["points"][::-1]}]
    figure = traverse_plot(result_of(test_file)["runs"], calculate(test_file).runs, "metric")
    drawn = marks(figure)
    start = next(n for n, each in enumerate(drawn) if each.text == "Gas temperature, °C")
    ticks = [each for each in drawn[start + 1 :] if each.text][:2]
    (y0, t0), (y1, t1) = ((float(each.get("y")) - 2.5, float(each.text)) for each in ticks)
    lines = [each for each in drawn[start:] if each.get("stroke-width") == "0.6"][:2]
    assert len(lines) == 2
    for line in lines:
        read = [t0 + (y - y0) * (t1 - t0) / (y1 - y0) for _, y in corners(line)[0]]
        assert read == pytest.approx([207, 211, 212, 210, 210, 210, 211, 211], abs=0.05)


@pytest.mark.parametrize(
    ("name", "bands"),
    [
        ("epa-5-us-units", [(90, 110)]),
        ("epa-201a-with-202", [(80, 120)]),
        ("otm-27-nozzle-change", [(80, 120)]),
        ("iso-25597-pm10", [(90, 115)]),
        ("iso-25597-dilution", [(80, 120)]),
        ("eps-55-h", [(90, 110)]),
        ("eps-55-i", [(80, 120), (90, 110)]),
        ("epa-5g", []),
    ],
)
def test_the_isokinetic_band_is_the_methods_own(name, bands):
    assert isokinetic_bands(result_of(case(name))["runs"]) == bands


def test_a_bar_over_its_limit_passes_the_line():
    figure = plots.bars([plots.Bar("PM", "", 150, "150.0 %", alarming=True)], "%", "", limit=100)
    bar, line = (
        corners(next(each for each in marks(figure) if each.get(key) == colour))[0]
        for key, colour in (("fill", "#e9b4b4"), ("stroke", "#a61e1e"))
    )
    assert (bar[1][0] - bar[0][0]) / (line[0][0] - bar[0][0]) == pytest.approx(1.5, abs=0.01)


def test_fractions_are_plotted_from_fine_to_coarse_without_the_runs_left_out():
    figure = fractions_plot(result_of(case("iso-25597-cyclones")))
    labels = [each.text.split()[1] for each in marks(figure) if "Filterable" in (each.text or "")]
    assert labels == ["PM2.5", "PM10", "PM"]
    diamonds = [each for each in marks(figure) if each.get("d") and each.get("fill") == "#1a2630"]
    assert [len(corners(each)) for each in diamonds] == [1, 2, 3]
    assert fractions_plot(result_of(case("epa-5-diesel-boiler"))) == ""


def test_a_fraction_with_no_usual_place_is_plotted_last(monkeypatch):
    monkeypatch.setattr("reports.pdf.profiles._FINE_TO_COARSE", ("pm10", "pm"))
    figure = fractions_plot(result_of(case("iso-25597-cyclones")))
    labels = [each.text.split()[1] for each in marks(figure) if "Filterable" in (each.text or "")]
    assert labels == ["PM10", "PM", "PM2.5"]


def test_users_text_stays_text_in_a_pages_drawing():
    words = '"><script>&'
    drawing = for_page([dot(1, 2, words), PAGE_FONT.text(1, 2, words)], 10, 10, words)
    root = etree.fromstring(Engine().from_string("{{ svg }}").render(Context({"svg": drawing})))
    assert [each.tag for each in root.iter()] == ["svg", "circle", "title", "text"]
    assert [root.get("aria-label"), *root.itertext()] == [words] * 3


@pytest.mark.parametrize("value", [0, -3, 1e-9, 5e11])
def test_a_steady_or_extreme_value_can_be_plotted(value):
    panel = plots.Panel("Steady", [{0: value, 1: value}])
    figures = (
        plots.along_traverse(["A1", "A2"], ["Run 1"], [panel], ""),
        plots.bars([plots.Bar("PM", "", value, "")], "", ""),
    )
    for figure in figures:
        spots = [s for each in marks(figure) if each.get("d") for p in corners(each) for s in p]
        assert spots
        assert all(0 <= x <= 490 and 0 <= y <= 120 for x, y in spots)
