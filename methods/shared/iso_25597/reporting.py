"""The contents of a report by ISO 25597 §13 that both of its trains share."""

from methods.framework import reporting
from methods.framework.reporting import Content, Need, Recorded, Topic, Worked, content


def clause(number: str, title: str, *needs: Need) -> Content:
    return content(f"ISO 25597 §{number}", title, *needs)


def contents(
    *, profile: Need, filtration: Need, catch: Need, blank_ratio: Need
) -> tuple[Content, ...]:
    """The report's contents. Each train passes in its own evidence for four of the entries."""
    return (
        clause("13.1", "Reference to the standard"),
        clause(
            "13.2",
            "Purpose, site, dates and participants",
            Topic.PURPOSE,
            Topic.FACILITY_ADDRESS,
            Topic.SAMPLING_DATES,
            Topic.CREW,
        ),
        clause("13.3", "How the plant ran, and how that varied", Topic.OPERATION),
        clause("13.4", "Stack dimensions and position of the points", Topic.DUCT, Topic.PORTS),
        clause(
            "13.4",
            "Velocity and temperature profiles",
            profile,
            Recorded("points.stack_temperature", "the stack temperature of each reading"),
        ),
        clause("13.4", "O₂, CO₂, moisture and gas volumes", *reporting.STACK_GAS),
        clause("13.5", "Velocity measurement", *reporting.VELOCITY_MEASUREMENT),
        clause("13.5", "Make and description of the sampling system", reporting.SAMPLING_SYSTEM),
        clause("13.5", "Nozzle and filter", reporting.NOZZLE, reporting.FILTER),
        clause("13.5", "Calibration of flow meters", Topic.CALIBRATIONS),
        clause("13.5", "Filtration temperature", filtration),
        clause("13.5", "Conditioning temperature and humidity", Topic.WEIGHING_ROOM),
        clause(
            "13.6",
            "Date and duration of each run",
            Topic.SAMPLING_DATES,
            Worked("sampling_time", "the sampling time"),
        ),
        clause("13.6", "Mass collected", catch),
        clause(
            "13.6",
            "Sample volume and flow rate",
            Worked("sample_volume", "the sample volume"),
            Worked("cyclone_flow", "the sample's flow rate"),
        ),
        clause("13.6", "Special circumstances and incidents", Topic.INCIDENTS),
        clause("13.6", "Intermediate, raw and corrected results", Topic.RESULTS),
        clause("13.7", "Leak tests", *reporting.LEAK_CHECKS),
        clause("13.7", "Blank values", Topic.BLANKS),
        clause("13.7", "Calibration records", Topic.CALIBRATIONS),
        clause("13.8", "Ratio of the measured values to the blanks", blank_ratio),
        clause(
            "13.8", "Influences on the results, and uncertainty", Topic.INCIDENTS, Topic.RESULTS
        ),
        clause("13.8", "Modifications and deviations", Topic.MODIFICATIONS),
    )
