"""Notes in a project file: their words, and beside them their kinds and facts."""

from collections.abc import Iterable

from engine.notes.note import Note, details, from_json
from engine.projects.serialisers.parts import Json


def pack_notes(notes: Iterable[str]) -> Json:
    notes = tuple(notes)
    return {"notes": notes, "note_details": details(notes)}


def unpack_notes(about: Json) -> tuple[Note, ...]:
    """A file of format 1 has only the words."""
    notes = from_json(about["note_details"]) if "note_details" in about else about["notes"]
    return tuple(note if isinstance(note, Note) else Note(str(note)) for note in notes)
