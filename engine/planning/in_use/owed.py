"""What each customer is still owed: the announced due visits, held against what was done and what has changed."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import pandas as pd

from engine.basics.arrays import NONE, Ints
from engine.calendars.contracts.appointments import meets_deadline
from engine.calendars.openings import minutes_of
from engine.calendars.problem_data import ProblemData
from engine.model.in_use.announced import terms_of
from engine.model.people import OneOffVisit
from engine.model.rhythms import mean_gap
from engine.notes import on_replanning, why_not
from engine.notes.note import Note
from engine.planning.in_use.earlier_days import History


@dataclass(eq=False)
class Owed:
    """One due visit. Days count from the period's start."""

    first: int
    last: int
    """With `first`, its range as the tables list it."""
    due: int
    day: int | None = None
    """The day for which it was announced, or on which it was done."""
    status: str = "new"
    """As in the tables, or `new`, or `skipped`."""
    rep_id: str = ""
    reason: str = ""
    days_late: int = 0
    bygone: bool = False
    """Whether an earlier re-plan has left it to history."""
    one_off: OneOffVisit | None = None
    """The one-off visit that it is, if it is no regular one."""
    booked: OneOffVisit | None = None
    """The appointment for which it stands."""
    cause: Note | None = None
    """Why it cannot stay as it was announced."""
    soonest: int = 0
    latest: int = 0
    """With `soonest`, the days among which the search chooses."""
    aim: int | None = None
    """For a visit that is laid out anew, the day near which it should lie."""
    chained: bool = False
    """Whether it has a deadline that follows from the visit before."""
    retry: bool = False
    """Whether it had no place, under terms that have changed since."""

    @property
    def stays(self) -> bool:
        """Whether it could stay on its announced day."""
        return self.status == "planned" and not self.cause

    @property
    def position(self) -> int:
        if self.day is not None:
            return self.day
        return self.due if self.aim is None else self.aim


@dataclass
class Account:
    """One customer's due visits."""

    owed: list[Owed] = field(default_factory=list)
    """Those for the search: the regular ones in their order, and then the one-off ones."""
    given_up: list[Owed] = field(default_factory=list)
    """Those that are missed, whatever the search does."""
    settled: list[Owed] = field(default_factory=list)
    dropped: list[tuple[int, Note]] = field(default_factory=list)
    """The announced days of visits that are no longer due, and why."""
    last_visit: float = math.nan
    """The day of the regular visit before the first that is owed, if that was made."""

    @property
    def disturbed(self) -> bool:
        return bool(self.dropped) or any(each.cause or each.retry for each in self.owed)


def _share_days(owed: list[Owed], usable: Callable[[int], bool]) -> list[Owed]:
    """Sort one customer's regular visits, and cut their days so that none is shared. Take out those left without."""
    seats = {each: each.soonest if each.booked else each.position for each in owed if each.booked or each.stays}
    for each in sorted((each for each in owed if each not in seats), key=lambda each: not each.cause):
        free = set(range(each.soonest, each.latest + 1)).difference(seats.values())
        if free:
            seats[each] = min(free, key=lambda day: (not usable(day), abs(day - each.position), -day))
    left = [each for each in owed if each not in seats]
    owed[:] = sorted(seats, key=seats.__getitem__)
    for one, other in pairwise(owed):
        if one.latest >= other.soonest and not (one.booked and other.booked):
            # Of two visits, the one that needs a day gets all those between them.
            a, b = seats[one], seats[other]
            border = (a + b - 1) // 2 if one.stays == other.stays else a if one.stays else b - 1
            border = min(max(border, other.soonest - 1, a), one.latest)
            one.latest, other.soonest = border, max(other.soonest, min(border + 1, b))
    return left


class Books:
    """Opens the customers' accounts. History is closed in `data`, and `reps` is today's [customer, k] -> rep."""

    def __init__(self, data: ProblemData, history: History, reps: Ints) -> None:
        self.data, self.history, self.reps, self.start = data, history, reps, data.settings.horizon.start
        self.since, announced = self.day_of(history.since), history.announced
        self._rows = self._read(
            pd.concat([announced.past.visits.assign(bygone=True), announced.visits.assign(bygone=False)])
        )
        self._earlier, self._wanted = (self._by_customer(each) for each in (announced.one_offs, data.problem.one_offs))
        self._index = {rep.rep_id: q for q, rep in enumerate(data.problem.reps)}
        self._at_work = (data.shifts.routes["closes"] > data.shifts.routes["opens"]).tolist()
        now = terms_of(
            data.problem,
            dict(zip(announced.assignments["customer_id"], announced.assignments["rep_id"], strict=True)),
            announced.terms,
        )
        self._other_terms = {key for key, terms in now.items() if terms != announced.terms[key]}
        self._in_cycle = set() if announced.cycle is None else set(announced.cycle["customer_id"].tolist())

    def day_of(self, when: date) -> int:
        return (when - self.start).days

    def _read(self, visits: pd.DataFrame) -> dict[str, list[tuple[Any, ...]]]:
        days = [
            (visits[name] - pd.Timestamp(self.start)).dt.days for name in ("first_day", "last_day", "due_day", "date")
        ]
        days[2] = days[2].fillna(days[3]).fillna(days[1])  # An older plan knows no due days.
        columns = [column.astype("Int64").astype(object).where(column.notna(), None).tolist() for column in days]
        columns += [visits[name].tolist() for name in ("status", "rep_id", "reason", "days_late", "bygone")]
        rows = defaultdict(list)
        for customer_id, row in zip(visits["customer_id"].tolist(), zip(*columns, strict=True), strict=True):
            rows[customer_id].append(row)
        return rows

    def _by_customer(self, visits: Iterable[OneOffVisit]) -> dict[str, list[OneOffVisit]]:
        found = defaultdict(list)
        for visit in visits:
            if self.day_of(visit.last_day) >= 0 and self.day_of(visit.first_day) < self.data.days:
                found[visit.customer_id].append(visit)
        return found

    def closed_accounts(self) -> dict[str, Account]:
        """Return the accounts of the customers who are no longer on the list."""
        accounts, listed = {}, {customer.customer_id for customer in self.data.problem.customers}
        for customer_id in (each for each in self._rows if each not in listed):
            accounts[customer_id] = account = Account()
            for each in self._settle(customer_id, account):
                self._drop(account, each, on_replanning.customer_gone())
        return accounts

    def account(self, c: int, anew: list[Owed] | None = None, on_top: Collection[OneOffVisit] = ()) -> Account:
        """Regular visits that are laid out `anew` replace the announced. Appointments `on_top` stand for no other."""
        customer_id, account = self.data.problem.customers[c].customer_id, Account()
        still_open = self._settle(customer_id, account)
        regular = [each for each in still_open if not each.one_off]
        if anew is not None:
            for each in regular:
                self._drop(account, each, on_replanning.rhythm_changed())
            regular = anew
        one_offs = self._one_offs(c, account, regular, [each for each in still_open if each.one_off], on_top)
        for each in (*regular, *one_offs):
            each.cause = each.cause or self._why_not_as_announced(c, each)
            each.retry = each.status in ("missed", "closed") and customer_id in self._other_terms
        if self.data.problem.contracts[c].rule == "deadline":
            self._chain(c, account, regular, [each for each in one_offs if each.booked not in on_top])
        else:
            self._bound(c, account, regular)
        for each in one_offs:
            self._bound_one_off(account, each)
        done = [each.position for each in account.settled if each.status == "done" and not each.one_off]
        before = [self.day_of(day) for day in self.history.dates.get(customer_id, ()) if day < self.start]
        latest = max(
            account.settled + account.given_up, key=lambda each: (not each.one_off, each.position), default=None
        )
        if latest is None or latest.one_off or latest.status == "done":
            account.last_visit = max([*before, *done], default=math.nan)
        return account

    def _settle(self, customer_id: str, account: Account) -> list[Owed]:
        """Let each visit that was made settle a due one. Return those that are still open, in their order."""
        rows = sorted((Owed(*row) for row in self._rows.get(customer_id, ())), key=lambda each: each.position)
        for visit in self._earlier.get(customer_id, ()):
            self._recognise(visit, rows)
        made = [day for day in map(self.day_of, self.history.dates.get(customer_id, ())) if day >= 0]
        for each in rows:
            if each.day is not None and each.day < self.since:
                each.status = "done" if each.day in made else "skipped"
        for day in sorted(set(made) - {each.day for each in rows}):
            if holding := [each for each in rows if each.status != "done" and each.first <= day <= each.last]:
                each = min(
                    holding, key=lambda one: (one.status != "skipped", bool(one.one_off), abs(one.position - day))
                )
                if each.status == "planned":
                    account.dropped.append((each.position, on_replanning.done_already()))
                each.status, each.day, each.reason = "done", day, ""
        still_open: list[Owed] = []
        for each in rows:
            over = each.status == "done" or (each.day is None and (each.bygone or each.last < self.since))
            (account.settled if over else still_open).append(each)
        return still_open

    def _recognise(self, visit: OneOffVisit, rows: list[Owed]) -> None:
        """Find the row of a one-off visit that was announced. An appointment may have that of a regular visit."""
        first, last = max(self.day_of(visit.first_day), 0), min(self.day_of(visit.last_day), self.data.days - 1)
        free = [each for each in reversed(rows) if not (each.one_off or each.booked)]
        if own := [
            each
            for each in free
            if (each.first, each.last) == (first, last) or (visit.time is None and each.due == last)
        ]:
            row = min(own, key=lambda each: abs(each.first - first) + abs(each.last - last))
            row.one_off, row.booked = visit, None if visit.time is None else visit
        elif own := [each for each in free if each.day == first and visit.time is not None]:
            own[0].booked = visit

    def _drop(self, account: Account, each: Owed, why: Note) -> None:
        if each.status == "planned":
            account.dropped.append((each.position, why))
        elif each.status == "skipped":
            each.status, each.day, each.reason = "missed", None, on_replanning.lost(on_replanning.was_skipped(), why)
            account.settled.append(each)

    def _one_offs(
        self, c: int, account: Account, regular: list[Owed], announced: list[Owed], on_top: Collection[OneOffVisit]
    ) -> list[Owed]:
        """Return the one-off visits that are wanted today. New appointments take the place of `regular` ones."""
        customer_id, kept = self.data.problem.customers[c].customer_id, []
        wanted = list(self._wanted.get(customer_id, ()))
        for each in (*account.settled, *announced, *regular):
            if (visit := each.one_off or each.booked) and visit in wanted and (each.one_off or visit not in on_top):
                wanted.remove(visit)
                kept += [each] * (each in announced)
                each.booked = None if each.status == "skipped" and not each.one_off else each.booked
            elif each in announced:
                self._drop(account, each, on_replanning.one_off_removed())
            else:
                each.booked = None
        for visit in (visit for visit in wanted if self.day_of(visit.last_day) >= self.since):
            first, last = max(self.day_of(visit.first_day), 0), min(self.day_of(visit.last_day), self.data.days - 1)
            cause = on_replanning.one_off_added() if visit.time is None else on_replanning.appointment_made(visit.time)
            counts = visit.time is not None and not visit.extra and visit not in on_top
            holding = [each for each in regular if counts and not each.booked and each.first <= first <= each.last]
            if holding and self.data.problem.contracts[c].rule != "deadline":
                each = min(
                    holding, key=lambda one: (one.position != first, one.status != "skipped", abs(one.position - first))
                )
                each.booked, each.cause = visit, cause
            else:
                kept.append(
                    Owed(first, last, last, one_off=visit, booked=None if visit.time is None else visit, cause=cause)
                )
        return kept

    def _why_not_as_announced(self, c: int, each: Owed) -> Note | None:
        if each.day is None or each.status == "skipped":
            return on_replanning.was_skipped() if each.status == "skipped" else None
        data, q = self.data, self._index.get(each.rep_id, NONE)
        agreed = (
            data.settings.cycle.weeks
            or each.one_off
            or each.booked
            or data.demand["agreed_days"][c] >> data.weekdays[each.day] & 1
        )
        if not (agreed and data.openings.window_at[data.openings.row_of[c], each.day]):
            return on_replanning.customer_away()
        own = int(self.reps[c, 0])
        if q == NONE or (q not in self.reps[c] and not (own != NONE and data.shifts.on_leave[own, each.day])):
            return on_replanning.rep_changed()
        return None if self._at_work[q][each.day] else on_replanning.rep_away()

    def _bound(self, c: int, account: Account, regular: list[Owed]) -> None:
        """Give the regular visits days to choose from, which do not overlap. Give up those that have none."""
        customer, end = self.data.problem.customers[c], self.data.days - 1
        gap, in_cycle = mean_gap(customer), bool(self.data.settings.cycle.weeks)
        done = [each.position for each in account.settled if each.status == "done" and not each.one_off]
        placeless = in_cycle and customer.customer_id not in self._in_cycle

        def aim(each: Owed) -> int:
            return self.day_of(each.booked.first_day) if each.booked else each.position

        regular = sorted(regular, key=aim)
        for k, each in enumerate(regular):
            each.soonest, each.latest = max(each.first, self.since), each.last
            later = [
                *(day for day in done if day > each.position),
                *(aim(one) for one in regular[k + 1 :] if one.day is not None or one.booked),
            ]
            following = min(later, default=each.position + gap if in_cycle else math.inf)
            if each.booked:
                each.soonest = each.latest = aim(each)
            elif each.day is not None and each.cause and each.cause.kind != "rep_changed":
                each.latest = math.floor(min(following - gap / 2, end))
                each.latest = max(each.latest, each.day) if each.status == "planned" else each.latest
            tried = each.status != "missed" or (
                each.reason.startswith((why_not.NO_ROOM, why_not.IMPOSSIBLE)) and not placeless
            )
            (account.owed if each.booked or (tried and each.soonest <= each.latest) else account.given_up).append(each)
        account.given_up += _share_days(account.owed, self._usable_days(c))
        for each in [each for each in account.given_up if each.status not in ("missed", "closed")]:
            if each.status == "skipped":  # It was missed in history, and is no part of the days to come.
                account.given_up.remove(each)
                account.settled.append(each)
            each.reason = on_replanning.next_visit_is_near(each.cause or on_replanning.made_way())
            account.dropped += [(each.day, each.reason)] if each.day is not None else []
            each.status, each.day = "missed", None

    def _usable_days(self, c: int) -> Callable[[int], bool]:
        windows, q = self.data.openings.window_at[self.data.openings.row_of[c]], int(self.reps[c, 0])
        return lambda day: bool(windows[day]) and q != NONE and self._at_work[q][day]

    def _chain(self, c: int, account: Account, regular: list[Owed], one_offs: list[Owed]) -> None:
        """Let the first open deadline follow from the last visit, and from an appointment that stands for one."""
        contract, days = self.data.problem.contracts[c], self.data.days

        def after(day: int) -> int:
            return self.day_of(contract.after(self.start + timedelta(day)))

        done = [each.position for each in account.settled if each.status == "done" and not each.one_off]
        due = after(max(done)) if done else regular[0].due if regular else None
        met = False
        for each in sorted((*account.settled, *one_offs), key=lambda one: one.due):
            stands = each.booked and not each.booked.extra and each.status in ("done", "planned", "new")
            if due is not None and stands and meets_deadline(each.due, due, contract.days):
                due, met = after(each.due), met or each.status == "new"
        if met and regular:
            self._drop(account, regular.pop(0), on_replanning.deadline_moved())
        if due is not None and due < days and not regular:
            regular = [Owed(self.since, days - 1, due, cause=on_replanning.deadline_moved())]
        if regular and due is not None and regular[0].due != due:
            regular[0].due, regular[0].cause = due, regular[0].cause or on_replanning.deadline_moved()
        for each in regular:
            # A cycle's last visits may come before their deadlines are in sight, and stay all the same.
            each.chained = each.due < days or not self.data.settings.cycle.weeks
            each.soonest, each.latest = min(max(each.first, self.since), days - 1), max(each.last, self.since)
        account.owed += regular

    def _bound_one_off(self, account: Account, each: Owed) -> None:
        each.soonest = max(each.first, self.since)
        each.latest = self.data.days - 1 if each.day is not None and each.cause and not each.booked else each.last
        if each.booked and each.status == "skipped":
            each.reason = on_replanning.appointment_passed()
            account.dropped.append((each.position, each.reason))
            each.status, each.day = "missed", None
            account.settled.append(each)
        else:
            (account.owed if each.soonest <= each.latest else account.given_up).append(each)

    def minutes(self, c: int, each: Owed) -> float:
        customer, visit = self.data.problem.customers[c], each.booked or each.one_off
        return minutes_of(visit, customer) if visit else customer.visit_minutes
