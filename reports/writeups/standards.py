"""The lists of contents that bear on a report by any method."""

from methods.framework.reporting import Content, Need, Topic, content


def _cfr(paragraph: str, title: str, *needs: Need) -> Content:
    return content(f"40 CFR 60.8(f)(2)({paragraph})", title, *needs)


def _iso(clause: str, title: str, *needs: Need) -> Content:
    return content(f"ISO/IEC 17025 §{clause}", title, *needs)


OF_EVERY_REPORT = (
    _cfr("i", "Facility's addresses", Topic.FACILITY_ADDRESS, Topic.MAILING_ADDRESS),
    _cfr("i", "Responsible official", Topic.OFFICIAL),
    _cfr("i", "FRS number", Topic.FRS_NUMBER),
    _cfr("ii", "Purpose of the test", Topic.PURPOSE),
    _cfr("ii", "Regulation that calls for it", Topic.REGULATION),
    _cfr("ii", "Pollutants and their limits", Topic.LIMITS),
    _cfr("ii", "Description of the process", Topic.PROCESS),
    _cfr("iii", "Fuel, controls and vent of the unit", Topic.FUEL, Topic.CONTROLS, Topic.DUCT),
    _cfr("iii", "Source classification code", Topic.SCC),
    _cfr("iii", "Permitted process rate", Topic.PERMITTED_RATE),
    _cfr("iii", "Sampling location", Topic.DUCT, Topic.PORTS),
    _cfr("iv", "Sampling and analysis procedures"),
    _cfr("iv", "Modifications of the procedures", Topic.MODIFICATIONS),
    _cfr("iv", "Quality assurance and its results", Topic.QUALITY_CHECKS),
    _cfr("iv", "Process conditions during the test", Topic.OPERATION, Topic.PROCESS_DATA),
    _cfr("v", "Calibrations", Topic.CALIBRATIONS),
    _cfr("v", "Raw field sheets", Topic.FIELD_SHEETS),
    _cfr("v", "Raw laboratory sheets", Topic.LAB_SHEETS),
    _cfr("v", "Chain of custody", Topic.CUSTODY),
    _cfr("v", "Example calculations", Topic.RESULTS),
    _cfr("vi", "Testing firm and its contact", Topic.FIRM_ADDRESS, Topic.FIRM_CONTACT),
    _iso("7.8.2", "Title, a number on each page, and a marked end"),
    _iso("7.8.2", "Name and address of the testing firm", Topic.FIRM_ADDRESS),
    _iso("7.8.2", "Where the work was done", Topic.FACILITY_ADDRESS),
    _iso("7.8.2", "Client and how to reach them", Topic.CLIENT_CONTACT),
    _iso("7.8.2", "Methods used"),
    _iso("7.8.2", "Identity and condition of the samples", Topic.CUSTODY),
    _iso("7.8.2", "Dates of sampling", Topic.SAMPLING_DATES),
    _iso("7.8.2", "Dates of receipt", Topic.RECEIPT_DATES),
    _iso("7.8.2", "Dates of analysis", Topic.ANALYSIS_DATES),
    _iso("7.8.2", "Date of issue, and who authorised it"),
    _iso("7.8.2", "Results with their units", Topic.RESULTS),
    _iso("7.8.2", "That the results relate only to what was tested"),
    _iso("7.8.2", "Additions, deviations and exclusions", Topic.MODIFICATIONS),
    _iso("7.8.2", "Results from outside laboratories", Topic.OUTSIDE_RESULTS),
    _iso("7.8.3", "Conditions of the test", Topic.OPERATION),
    _iso("7.8.3", "Measurement uncertainty", Topic.RESULTS),
    _iso("7.8.5", "Place of sampling", Topic.SKETCH),
    _iso("7.8.6", "Decision rule of a pass or fail"),
    _iso("7.8.8", "An amendment names what it replaces, and why"),
)
