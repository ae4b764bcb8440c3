"""Finding the rep or customer that a cell means, when it is not spelled quite like the id."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from engine.basics.text import fold
from engine.files.checks.findings import Severity
from engine.files.parsed_sheet import ParsedSheet
from engine.notes import on_the_team


class Directory:
    """Ids, also found by name, in another case, or without the leading zeros that a spreadsheet drops."""

    def __init__(self, entries: Iterable[tuple[str, ...]]) -> None:
        """Take each id with its other spellings, such as a name."""
        self._names = {key: others for key, *others in entries}
        self._loose: dict[str, str] | None = None
        self._used: dict[str, str] = {}

    def find(self, text: str) -> str:
        """Return the one id that a text can mean, or else the text."""
        if not text or text in self._names:
            return text
        if self._loose is None:
            pairs = {
                (_key(spelling), key) for key, others in self._names.items() for spelling in (key, *others) if spelling
            }
            counts = Counter(loose for loose, _ in pairs)
            self._loose = {loose: key for loose, key in pairs if counts[loose] == 1}
        if text not in self._used:
            mailbox = re.sub(r"[._-]", " ", text.partition("@")[0]) if "@" in text else text  # first.last@firm
            self._used[text] = self._loose.get(_key(text)) or self._loose.get(_key(mailbox), text)
        return self._used[text]

    def __contains__(self, text: str) -> bool:
        return self.find(text) in self._names

    def announce(self, records: ParsedSheet[Any]) -> None:
        """Tell the planner of what `find` has matched."""
        if matched := [(text, key) for text, key in self._used.items() if text != key]:
            records.report(Severity.NOTE, on_the_team.matched_loosely(matched))


def unify_skills(records: ParsedSheet[Any], skills: list[tuple[str, ...] | None]) -> list[tuple[str, ...] | None]:
    """Give each skill its most common spelling, so that the one rep with `PHARMACY` is not barred from pharmacies."""
    counts = Counter(skill for listed in skills for skill in listed or ())
    usual: dict[str, str] = {}
    spelled = {skill: usual.setdefault(_key(skill), skill) for skill, _ in counts.most_common()}
    if changed := [(skill, other) for skill, other in spelled.items() if skill != other]:
        records.report(Severity.NOTE, on_the_team.skills_unified(changed), column="skills")
    return [listed and tuple(dict.fromkeys(map(spelled.__getitem__, listed))) for listed in skills]


def _key(text: str) -> str:
    return " ".join(sorted(fold(text).replace(",", " ").removesuffix(".0").rstrip(".").lstrip("0").split()))
