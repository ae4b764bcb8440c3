"""Sheets and settings in a project file. Sheets are kept as text, with the rows that could not be used."""

from pydantic import ValidationError

from engine.atlas.postcodes import PostcodeFile
from engine.files.formats.csv_text import Dialect
from engine.files.formats.sheet import Sheet
from engine.files.inputs import Inputs
from engine.files.mapping.questions import with_options
from engine.files.matrices import MatrixFile
from engine.model.settings import Settings
from engine.projects.project import on_this_machine
from engine.projects.serialisers.parts import Json, Newer, Packer, Unpacker
from engine.projects.serialisers.stored_notes import pack_notes, unpack_notes


def pack_inputs(packer: Packer, inputs: Inputs) -> Json:
    return {
        "customers": packer.shared(inputs.customers, _pack_sheet),
        "reps": packer.shared(inputs.reps, _pack_sheet),
        "rep_count": inputs.rep_count,
        "visits": packer.shared(inputs.visits, _pack_sheet),
        "matrices": [packer.shared(matrix, _pack_matrix) for matrix in inputs.matrices],
        "settings": pack_settings(inputs.settings),
        "postcodes": [packer.shared(file, _pack_postcodes) for file in inputs.postcodes],
        "today": packer.shared(inputs.today, _pack_sheet),
        "drives": packer.shared(inputs.drives, _pack_sheet),
        "done": packer.shared(inputs.done, _pack_sheet),
    }


def unpack_inputs(unpacker: Unpacker, about: Json) -> Inputs:
    inputs = Inputs(
        customers=unpacker.shared(about["customers"], _unpack_sheet),
        reps=unpacker.shared(about["reps"], _unpack_sheet),
        rep_count=None if about["rep_count"] is None else int(about["rep_count"]),
        visits=unpacker.shared(about["visits"], _unpack_sheet),
        matrices=tuple(unpacker.required(name, _unpack_matrix) for name in about["matrices"]),
        settings=unpack_settings(about["settings"]),
        postcodes=tuple(unpacker.required(name, _unpack_postcodes) for name in about.get("postcodes", ())),
        today=unpacker.shared(about.get("today"), _unpack_sheet),
        drives=unpacker.shared(about.get("drives"), _unpack_sheet),
        done=unpacker.shared(about.get("done"), _unpack_sheet),
    )
    for kind in ("customers", "reps"):
        # Every key is written, so a file without this one is from before the reader's second edition.
        if getattr(inputs, kind) and "edition" not in about["settings"].get("reading", {}).get(kind, {}):
            inputs = inputs.changed(settings=with_options(inputs.settings, kind, edition=1))
    return on_this_machine(inputs)


def pack_settings(settings: Settings) -> Json:
    """Write every key of the settings file, so that the project keeps its meaning if a default changes."""
    return settings.model_dump(mode="json")


def unpack_settings(about: Json) -> Settings:
    """A key that the file lacks takes its default. A key or a choice that is unknown here is a later version's."""
    try:
        return Settings.model_validate(about)
    except ValidationError as error:
        if all(fault["type"] in ("extra_forbidden", "literal_error") for fault in error.errors()):
            raise Newer from None
        raise


def _pack_sheet(packer: Packer, sheet: Sheet) -> Json:
    return {
        "name": sheet.name,
        "cells": packer.table(sheet.cells),
        "encoding": sheet.dialect.encoding,
        "separator": sheet.dialect.separator,
        "decimal": sheet.dialect.decimal,
        "workbook": sheet.dialect.workbook,
        "header_row": sheet.header_row,
        "tab": sheet.tab,
        "tabs": sheet.tabs,
        **pack_notes(sheet.notes),
        "source": packer.raw(sheet.source),
        "hidden": sorted(sheet.hidden),
        "alike": sheet.alike,
        "offsets": sheet.offsets,
        "unedited": packer.table(sheet.unedited),
    }


def _unpack_sheet(unpacker: Unpacker, about: Json) -> Sheet:
    return Sheet(
        name=str(about["name"]),
        cells=unpacker.table(about["cells"]).astype("str"),
        dialect=Dialect(
            str(about["encoding"]), str(about["separator"]), str(about["decimal"]), bool(about["workbook"])
        ),
        header_row=int(about["header_row"]),
        tab=str(about["tab"]),
        tabs=tuple(map(str, about["tabs"])),
        notes=unpack_notes(about),
        source=unpacker.raw(about["source"]),
        hidden=frozenset(map(int, about.get("hidden", ()))),
        alike=tuple(map(str, about.get("alike", ()))),
        offsets=tuple(map(int, about.get("offsets", ()))),
        unedited=unpacker.table(about["unedited"]).astype("str") if about.get("unedited") else None,
    )


def _pack_postcodes(packer: Packer, file: PostcodeFile) -> Json:
    return {"name": file.name, "content": packer.raw(file.content)}


def _unpack_postcodes(unpacker: Unpacker, about: Json) -> PostcodeFile:
    return PostcodeFile(str(about["name"]), unpacker.raw(about["content"]))


def _pack_matrix(packer: Packer, matrix: MatrixFile) -> Json:
    return {"sheet": packer.shared(matrix.sheet, _pack_sheet), "unit": matrix.unit, "zone": matrix.zone}


def _unpack_matrix(unpacker: Unpacker, about: Json) -> MatrixFile:
    sheet = unpacker.required(about["sheet"], _unpack_sheet)
    return MatrixFile(sheet=sheet, unit=str(about["unit"]), zone=str(about["zone"]))
