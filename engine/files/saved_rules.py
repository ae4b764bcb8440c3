"""Rules to and from a file, with the answers that belong to the tables beside them."""

from engine.files.inputs import Inputs
from engine.files.mapping.belonging import fingerprint, fitting
from engine.files.mapping.questions import with_options
from engine.files.settings_file import write_settings
from engine.model.reading import FileOptions
from engine.model.settings import Settings
from engine.notes import on_sheets
from engine.notes.note import Note

KINDS = ("customers", "reps", "visits", "drives", "done")


def rules_file(inputs: Inputs, settings: Settings | None = None) -> bytes:
    """Write the inputs' settings, or a run's, and mark each table's answers as given for that list."""
    settings = settings or inputs.read().settings
    for kind in KINDS:
        if (sheet := getattr(inputs, kind)) and (options := getattr(settings.reading, kind)) != FileOptions():
            settings = with_options(settings, kind, given_for=fingerprint(sheet, kind, options))
    return write_settings(settings)


def with_rules(inputs: Inputs, loaded: Settings) -> tuple[Inputs, list[Note]]:
    """Take over loaded rules. Their answers only fill gaps, where they fit; the notes name those that do not."""
    own, notes = inputs.settings.reading, []
    settings = loaded.changed(reading=own.changed(classes=loaded.reading.classes | own.classes))
    for kind in KINDS:
        sheet, offered = getattr(inputs, kind), getattr(loaded.reading, kind)
        if sheet is None:  # They wait for the upload.
            settings = with_options(settings, kind, **dict(offered)) if offered != FileOptions() else settings
            continue
        kept, unused = fitting(offered, sheet, kind)
        answered = getattr(own, kind).model_dump(exclude_defaults=True)
        gaps = kept.model_dump(exclude_defaults=True, exclude={"sheet", "encoding", *answered})
        settings = with_options(settings, kind, **gaps)
        if unused := [key for key in unused if getattr(offered, key) != answered.get(key)]:
            notes.append(on_sheets.answers_of_another_file(sheet.name, unused))
    return inputs.changed(settings=settings), notes
