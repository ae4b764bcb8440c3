"""The settings as TOML, and their faults in plain words."""

import re
import tomllib
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from engine.files.formats.decoding import decode
from engine.files.formats.sheet import FilePath, read_bytes
from engine.files.formats.size_limits import MAX_SETTINGS_BYTES
from engine.model.errors import InputError
from engine.model.section import Section
from engine.model.settings import Settings

_REMEDIES = {
    "missing": "This is missing. Add it.",
    "greater_than_equal": "Use {ge} or more.",
    "greater_than": "Use more than {gt}.",
    "less_than_equal": "Use {le} or less.",
    "less_than": "Use less than {lt}.",
    "literal_error": "Choose {expected}.",
    "value_error": "{error}",
    "too_long": "Give {max_length} values.",
    "string_too_long": "Use at most {max_length} characters.",
    "string_pattern": 'Write a time of day, such as "07:30".',
    "string": "Write text, in double quotes.",
    "int": "Write a whole number.",
    "float": "Write a number.",
    "finite": "Write a number.",
    "bool": "Write true or false.",
    "date": "Write a date, such as 2027-03-01.",
    "tuple": "Write a list in square brackets, or each of its tables under a heading in [[double brackets]].",
    "model": "Write a table of settings, under a heading in [square brackets].",
    "dict": "Write a table of settings, under a heading in [square brackets].",
}
"""By the start of pydantic's error type; the first match wins."""
_SHORT_LIST = re.compile(r"\[\n((?: +\[[-+.,\de ]+\],\n)?(?: +[-+.\de]+,\n)+) *\]")
"""A point, a position or a patch, of which each number is written on a line of its own."""


def read_settings(data: bytes, name: str = "settings.toml") -> Settings:
    if len(data) > MAX_SETTINGS_BYTES:
        raise InputError(f"{name} is too large for a file of settings. Choose one that was saved from the Rules page.")
    text = decode(data, name, "Save it from a text editor, as UTF-8.").text
    try:
        return Settings.model_validate(tomllib.loads(re.sub("\r\n?", "\n", text).replace("\xa0", " ")))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{name} is not valid TOML: {error}. Write key = value under a [heading], with text in straight double "
            "quotes and a point in numbers."
        ) from None
    except ValidationError as error:
        raise explain(error, name) from None


def open_settings(path: FilePath) -> Settings:
    return read_settings(read_bytes(path), Path(path).name)


def write_settings(settings: Settings) -> bytes:
    """Write every setting that has a value, so that the file keeps its meaning if a default changes."""
    tables = settings.model_dump(exclude_none=True, exclude={"reading"})
    tables["balance"].setdefault("max_under", 1)  # Left out, it would bring back the default floor.
    if answers := settings.reading.model_dump(exclude_defaults=True):
        tables["reading"] = answers
    text = tomli_w.dumps(tables)
    for _ in range(2):  # A patch holds a position, which is a list too.
        text = _SHORT_LIST.sub(lambda found: f"[{' '.join(found[1].split()).removesuffix(',')}]", text)
    return text.encode()


def change_settings(settings: Settings, **tables: Any) -> Settings:
    """Do `settings.changed`, but raise InputError."""
    try:
        return settings.changed(**tables)
    except ValidationError as error:
        raise explain(error) from None


def explain(error: ValidationError, file: str = "") -> InputError:
    """Say on one line each which settings are wrong, and what to write instead."""
    lines = []
    for fault in error.errors():
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault["loc"]).lstrip(".")
        if fault["type"] == "extra_forbidden":
            remedy = _unknown(key, str(fault["loc"][-1]))
        else:
            known = (remedy for kind, remedy in _REMEDIES.items() if fault["type"].startswith(kind))
            limits = {name: _number(value) for name, value in fault.get("ctx", {}).items()}
            remedy = next(known, "This value cannot be used.").format(**limits)
            if key and isinstance(value := fault["input"], str | int | float):
                key += f" = {_number(value)!r}"
        lines.append(": ".join(filter(None, (file, key, remedy))))
    return InputError("\n".join(lines))


def setting_keys(section: type[Section] = Settings, prefix: str = "") -> Iterator[str]:
    """Yield every table and key in dotted form, such as `horizon.days`."""
    for name, field in section.model_fields.items():
        yield prefix + name
        for kind in (field.annotation, *getattr(field.annotation, "__args__", ())):
            if isinstance(kind, type) and issubclass(kind, Section):
                yield from setting_keys(kind, f"{prefix}{name}.")


def _unknown(key: str, name: str) -> str:
    keys = list(setting_keys())
    elsewhere = [known for known in keys if known.rpartition(".")[2] == name]
    guesses = (get_close_matches(key, elsewhere, 1, 0) if "." in key else elsewhere) or get_close_matches(
        key, keys, 1, 0.75
    )
    return "There is no such setting. " + (f"Did you mean {guesses[0]}?" if guesses else "Remove it.")


def _number(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value
