"""An exported call cycle says which week is its week 1, so that it stays in step in any period."""

from contextlib import suppress

from engine.files.cells.dates import parse_date
from engine.files.cells.style import Style
from engine.files.formats.sheet import Sheet
from engine.model.errors import InputError
from engine.model.settings import Settings


def with_week_one(settings: Settings, sheet: Sheet | None) -> Settings:
    """Take the first date in the sheet's column `week_one`, unless the rules have one."""
    if sheet is None or settings.cycle.week_one or "week_one" not in sheet.cells:
        return settings
    for text in sheet.cells["week_one"].unique().tolist():
        with suppress(InputError):
            return settings.changed(cycle={"week_one": parse_date(text.strip(), Style())})
    return settings
