"""Columns of the customers' table whose meaning shows only beside the team: today's rep, groups and skills."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.basics.text import fold
from engine.files.cells.spelling import words_of
from engine.files.checks.findings import Severity
from engine.files.checks.references import Directory
from engine.files.formats.sheet import Sheet
from engine.files.mapping.contents import MOST_CLASSES
from engine.files.mapping.headers import matches
from engine.files.mapping.input_tables import REPS
from engine.files.mapping.questions import about_column
from engine.files.mapping.vocabulary import CERTIFICATES, PROPOSED, TERRITORY
from engine.files.parsed_sheet import ParsedSheet
from engine.model.people import Customer, Rep
from engine.notes import on_cells, on_the_team

_SAMPLE_ROWS = 200
_OUR_PROPOSAL = ("rep_id", "other_reps")
_FEWEST_IN_A_SEGMENT = 4


def spellings_in(team: Sheet, chosen: Mapping[str, str]) -> dict[int, tuple[str, ...]]:
    """Return by row what a CRM may know a rep by: id, name, e-mail, user id or territory."""
    cells, mapping = team.cells, REPS.recognise(team.cells.columns) | dict(chosen)
    headers = [
        header
        for header in cells.columns
        if header in (mapping.get("rep_id"), mapping.get("name"))
        or TERRITORY.union(["id", "login", "username"]) & set(words_of(header))
        or cells[header].str.contains("@").any()
    ]
    rows = zip(cells.index.tolist(), cells[headers].to_numpy().tolist(), strict=True)
    return {row: tuple(map(str.strip, texts)) for row, texts in rows}


def headers_naming_reps(customers: Sheet, spellings: Mapping[int, tuple[str, ...]]) -> frozenset[str]:
    """Return the headers under which most cells name a member of the team."""
    team, found = Directory((f"row {row}", *texts) for row, texts in spellings.items()), set()
    for header, column in customers.cells.iloc[:: len(customers.cells) // _SAMPLE_ROWS + 1].items():
        words, texts = set(words_of(str(header))), [text for text in map(str.strip, column.tolist()) if text]
        if str(header).startswith(_OUR_PROPOSAL) or words & PROPOSED:
            continue
        named = words & TERRITORY or any(m.column == "current_rep" for m in matches(str(header), "customers"))
        # A 1 or an A may be a rep's id, but is as likely a priority.
        if sum(text in team and bool(named or (len(text) > 1 and not text.isdecimal())) for text in texts) * 2 > len(
            texts
        ):
            found.add(str(header))
    return frozenset(found)


def check_groups(customers: ParsedSheet[Customer], reps: int, chosen: Mapping[str, str]) -> None:
    """Ask about a column `Group` that only sorts customers into kinds. One that would ruin the plan waits unused."""
    sizes = Counter(customer.group for customer in customers.rows.values() if customer.group)
    if not sizes or reps == 1:
        return
    share, header = len(customers.rows) / reps, customers.mapping["group"]
    question = None if "group" in chosen else about_column("group", header, "Each shares a rep", "They are only kinds")
    few = len(sizes) <= min(MOST_CLASSES, sizes.total() / _FEWEST_IN_A_SEGMENT)
    if question and few and sizes.total() >= 0.8 * len(customers.rows):
        ruinous = len(sizes) < reps or max(sizes.values()) > 1.5 * share
        remedy = on_the_team.group_seems_a_segment(sizes, used=not ruinous)
        customers.report(Severity.WARNING, remedy, column="group", question=question)
        if ruinous:
            customers.rows = {row: replace(customer, group="") for row, customer in customers.rows.items()}
            customers.mapping = {name: held for name, held in customers.mapping.items() if name != "group"}
    elif large := [group for group, size in sizes.items() if size > max(share, 10)]:
        customers.report(Severity.WARNING, on_the_team.groups_too_large(large), column="group", question=question)


def check_certificates(customers: ParsedSheet[Customer], reps: Sequence[Rep], chosen: Mapping[str, str]) -> None:
    """A column such as `Licence` may be the customer's own. It only names skills if the team has some of them."""
    if "skills" in chosen or not CERTIFICATES & set(words_of(customers.mapping.get("skills", ""))):
        return
    held = {fold(skill) for rep in reps for skill in rep.skills}
    if not any(fold(skill) in held for customer in customers.rows.values() for skill in customer.skills):
        customers.report(Severity.NOTE, on_cells.skills_held_by_nobody(), column="skills")
        customers.rows = {row: replace(customer, skills=()) for row, customer in customers.rows.items()}
        customers.mapping = {name: header for name, header in customers.mapping.items() if name != "skills"}
