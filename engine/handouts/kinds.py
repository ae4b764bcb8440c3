"""The hand-outs by name. Their libraries load only when one is made, so that the command line starts quickly."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from engine.model.comparison import Comparison
    from engine.model.plan import Plan


def hand_out(
    kind: str,
    plan: "Plan",
    comparison: "Comparison | None" = None,
    *,
    title: str = "",
    time_zone: str = "",
    remark: str = "",
) -> bytes:
    """Return the content of a file for the manager or the reps.

    Args:
        kind: `report` (HTML), `workbook` (XLSX), `calendars` (a zip of iCalendar files) or `outlines` (GeoJSON).
        plan: What `assign`, `schedule` or `open_plan` returned. `calendars` needs one with a calendar.
        comparison: The plan against today's territories, for the report and the workbook.
        title: Heads the report.
        time_zone: That of the calendars, such as `Europe/Warsaw`. By default, that of most of each rep's visits.
        remark: Stands below the report's title, such as what the plan is worth against another one.
    """
    from engine.handouts.geojson import geojson
    from engine.handouts.ical import calendars_zip
    from engine.handouts.report import report
    from engine.handouts.workbook import workbook
    from engine.notes.on_comparisons import today_mispriced

    if comparison and comparison.needs_new_run:
        comparison, remark = None, f"{remark} {today_mispriced()}".strip()

    makers = {
        "report": lambda: report(plan, comparison, title, remark),
        "workbook": lambda: workbook(plan, comparison),
        "calendars": lambda: calendars_zip(plan, time_zone),
        "outlines": lambda: geojson(plan),
    }
    return makers[kind]()
