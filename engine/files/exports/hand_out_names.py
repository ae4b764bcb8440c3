"""The file name of each kind of hand-out."""

HAND_OUTS = {
    "report": "report.html",
    "workbook": "territories.xlsx",
    "calendars": "calendars.zip",
    "outlines": "territories.geojson",
}
