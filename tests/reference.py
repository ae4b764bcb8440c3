"""The model in slow, plain Python. It shares no code with the kernels, and reads only the problem and the coasts."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from engine.model.roads import Place
from engine.model.times.days import parse_days
from engine.model.times.hours_text import parse_hours
from engine.travel.islands import archipelago

SLACK = 1e-4
VEHICLES = {"car": (math.inf, math.inf), "two-wheeler": (45, 1), "bicycle": (15, 1), "foot": (4.5, 0)}
"""The top speed, and the most minutes of parking."""


def crow_km(a, b):
    lat1, lon1, lat2, lon2 = map(math.radians, (a.lat, a.lon, b.lat, b.lon))
    half = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(half))


def curve_at(points, x):
    for (x0, y0), (x1, y1) in pairwise(points):
        if x <= x1 or (x1, y1) == points[-1]:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    raise AssertionError


class Reference:
    def __init__(self, problem):
        self.problem, self.settings, self.labour = problem, problem.settings, problem.settings.labour
        self.dates = problem.settings.horizon.dates()
        self.holidays = self.labour.holidays_among(self.dates)
        self.customers = {c.customer_id: c for c in problem.customers}
        self.reps = {rep.rep_id: rep for rep in problem.reps}
        self.traffic = [(zone, parse_days(zone.days), *zone.minutes()) for zone in problem.traffic]

    def term(self, rep, name, days=(), specials=()):
        value, costs = getattr(rep, name), self.settings.costs
        if value is None and name == "overtime_rate" and costs.hourly_rate:
            value = self.term(rep, "hourly_rate", days, specials) * costs.overtime_rate / costs.hourly_rate
        if value is None:
            value = getattr(self.labour if hasattr(self.labour, name) else self.settings.costs, name)
        for special in specials:
            applies = special.rep in ("", rep.rep_id) and any(day in parse_days(special.days) for day in days)
            if applies and getattr(special, name, None) is not None:
                value = getattr(special, name)
        return value * (1 - self.labour.call_out_share) if "_hours_" in name else value

    def daily(self, rep, day, name):
        return self.term(rep, name, [day], self.settings.special_days)

    def weekly(self, rep, day, name):
        week = [other for other in self.dates if other.isocalendar()[:2] == day.isocalendar()[:2]]
        return self.term(rep, name, week, self.settings.special_weeks)

    def depots(self, rep, day):
        start = Place(rep.rep_id, rep.lat, rep.lon)
        end = start if rep.end_lat is None else Place(f"{rep.rep_id}:end", rep.end_lat, rep.end_lon)
        for special in self.settings.special_days:
            if special.rep in ("", rep.rep_id) and day in parse_days(special.days):
                start = Place("{},{}".format(*special.start), *special.start) if special.start else start
                end = Place("{},{}".format(*special.end), *special.end) if special.end else end
        return start, end

    def shift(self, rep, day, leave_counts=True):
        hours = rep.working_hours or parse_hours(self.labour.working_hours)
        if day in self.holidays or (leave_counts and day in rep.days_off):
            return None
        return next(iter(hours.on(day)), None)

    def windows(self, customer, day):
        return customer.opening_hours.on(day, day in self.holidays)

    def leg(self, rep, a, b, zone):
        """The rep's minutes and km if the whole leg lay in `zone`."""
        roads, learned, travel = self.problem.roads, self.problem.learned, self.settings.travel
        layer = roads.zones.index(zone.name) + 1 if roads and zone and zone.name in roads.zones else 0
        minutes, km = roads.one_leg(a, b, layer) if roads else self.straight(a, b)
        if roads and learned:
            minutes, km = curve_at(learned.minutes, minutes), curve_at(learned.km, km)
        minutes += (self.slowness(a) + self.slowness(b)) * min(minutes, 20)
        mode = rep.travel_mode or travel.mode
        speed, most_parking = VEHICLES[mode]
        minutes = max(minutes, 60 * km / (learned.speeds.get(mode, speed) if learned else speed)) / rep.speed_factor
        minutes *= (1 + travel.reserve) * (learned.paces.get(rep.rep_id, 1) if learned else 1)
        minutes += min(travel.parking_minutes, most_parking, 60 * km / 4.5)
        return minutes * (zone.factor if zone and not layer else 1), km

    def straight(self, a, b):
        travel, learned, (ends, rules) = self.settings.travel, self.problem.learned, self.way(a, b)
        minutes, driven = sum(rule.minutes if rule.way == "crossing" else math.inf for rule in rules), 0.0
        for start, end in zip(ends[::2], ends[1::2], strict=True):
            crow = crow_km(start, end)
            if learned:
                minutes, driven = minutes + curve_at(learned.minutes, crow), driven + curve_at(learned.km, crow)
                continue
            km = crow * travel.detour_factor
            town = min(km, travel.town_km)
            far = max(km - max(travel.motorway_km, town), 0) if travel.motorway_speed else 0
            hours = (
                town / travel.town_speed + (km - town - far) / travel.road_speed + (far and far / travel.motorway_speed)
            )
            minutes, driven = minutes + 60 * hours, driven + km
        return minutes, driven

    def slowness(self, place):
        total = 0
        for middle, radius, share in self.problem.learned.patches if self.problem.learned else ():
            chord = 2 * 6371.0088 * math.sin(crow_km(place, Place("", *middle)) / (2 * 6371.0088))
            total += share * math.exp(-((chord / radius) ** 2) / 2)
        return min(max(total, -0.3), 1.5)

    def way(self, a, b):
        """Return the two ends of each stretch on land, and the rules of the crossings between them."""
        if not self.settings.islands:
            return [a, b], []
        sea = archipelago(self.problem)
        rules = {k: rule for k, rule in sea.rules(self.settings).items() if rule.way != "bridge"}
        out, back = ([int(k)] for k in sea.of(np.array([(a.lat, a.lon), (b.lat, b.lon)])))
        for chain in (out, back):
            while chain[-1]:
                chain.append(sea.lands[chain[-1]].beyond)
        left, entered = ([k for k in one if k in rules and k not in other] for one, other in ((out, back), (back, out)))
        ports = [p for k in left for p in sea.lands[k].ports] + [p for k in entered for p in sea.lands[k].ports][::-1]
        ports = [Place("", math.degrees(math.asin(z / 6371.0088)), math.degrees(math.atan2(y, x))) for x, y, z in ports]
        return [a, *ports, b], [rules[k] for k in left + entered]

    def drive(self, rep, day, a, b, now):
        zones = [(zone, start, end) for zone, days, start, end in self.traffic if day in days]
        zones *= (rep.travel_mode or self.settings.travel.mode) not in ("bicycle", "foot")
        left, driven = 1.0, 0.0
        while True:
            covering = [zone for zone, start, end in zones if start <= now < end]
            minutes, km = self.leg(rep, a, b, covering[-1] if covering else None)
            change = min((edge for _, *edges in zones for edge in edges if edge > now), default=math.inf)
            if now + left * minutes <= change:
                return now + left * minutes, driven + left * km
            part = (change - now) / minutes
            left, driven, now = left - part, driven + part * km, change

    def trip(self, rep, day, visits, departure):
        """Drive (customer, minutes) pairs without breaks. Return (hours, km, return time), or None if illegal."""
        place, end = self.depots(rep, day)
        shift, now, driven, first_arrival = self.shift(rep, day), departure, 0.0, None
        for customer, minutes in visits:
            target = _place_of(customer)
            now, km = self.drive(rep, day, place, target, now)
            first_arrival = now if first_arrival is None else first_arrival
            fitting = [max(now, a) for a, b in self.windows(customer, day) if max(now, a) + minutes <= b + 1e-6]
            if not fitting:
                return None
            place, now, driven = target, fitting[0] + minutes, driven + km
        back, km = self.drive(rep, day, place, end, now)
        hours = (back - departure if self.labour.commute_counts else now - first_arrival) / 60
        if not shift or departure < shift[0] or back > shift[1] + 1e-6:
            return None
        return (hours, driven + km, back) if hours <= self.daily(rep, day, "max_hours_day") + 1e-6 else None

    def labour_cost(self, rep, hours_by_day):
        """Return the pay for {date: hours}; infinite if a week is too long."""
        cost, weeks = 0.0, defaultdict(list)
        for day, hours in hours_by_day.items():
            plain = min(hours, self.daily(rep, day, "basic_hours_day"))
            cost += plain * self.daily(rep, day, "hourly_rate")
            cost += (hours - plain) * self.daily(rep, day, "overtime_rate")
            weeks[day.isocalendar()[:2]].append((day, hours, plain))
        for week in weeks.values():
            day = week[0][0]
            if sum(hours for _, hours, _ in week) > self.weekly(rep, day, "max_hours_week") + SLACK:
                return math.inf
            over = max(0, sum(plain for *_, plain in week) - self.weekly(rep, day, "basic_hours_week"))
            cost += over * (self.weekly(rep, day, "overtime_rate") - self.term(rep, "hourly_rate"))
        return cost

    def penalty(self, customer, days):
        """Price the gaps in a customer's dates, in which None is a visit that is not made."""
        curves = self.settings.penalty.curves.get(customer.penalty_curve, self.settings.penalty)
        gaps = [(b - a).days for a, b in pairwise(days) if a and b]
        a = customer.interval_days
        return sum(curve_at(curves.late if gap > a else curves.early, abs(gap - a) / a) for gap in gaps)

    def workable(self, customer, day):
        return any(self.shift(rep, day, False) for rep in self.reps.values()) and self.windows(customer, day)

    def takes_visits(self, customer, day):
        return self.workable(customer, day) and day.weekday() in (customer.visit_days or range(7))

    def ranges(self, customer, first):
        """A range widens from the tolerance until it holds a day for the visit, or is as wide as the interval."""
        a, found = customer.interval_days, []
        for t in range(first, len(self.dates), a):
            for slack in range(a if customer.tolerance_days is None else min(customer.tolerance_days, a), a + 1):
                days = self.dates[max(0, t - min(a // 2, slack)) : t + min((a - 1) // 2, slack) + 1]
                if any(self.takes_visits(customer, day) for day in days):
                    break
            found.append((days[0], days[-1]))
        return found


def later(customer, day, intervals=1):
    """The day so many intervals on, in calendar months if the customer has those."""
    if not customer.calendar_months:
        return day + timedelta(intervals * customer.interval_days)
    return (pd.Timestamp(day) + pd.DateOffset(months=intervals * customer.calendar_months)).date()


def days_between(first, last):
    return [first + timedelta(days=k) for k in range((last - first).days + 1)]


def replay(plan, final=True):
    """Assert that a plan's calendar is legal and costs what it says."""
    model, cost, made, hours = _replay_routes(plan)
    for customer in plan.problem.customers:
        cycle = plan.calendar.cycle
        cycle = None if cycle is None else list(cycle[cycle["customer_id"] == customer.customer_id].itertuples())
        rows = plan.calendar.visits[plan.calendar.visits["customer_id"] == customer.customer_id]
        _replay_customer(model, customer, list(rows.itertuples()), made[customer.customer_id], cost, final, cycle)
    for part in ("travel", "labour", "penalty", "missed"):
        assert math.isclose(getattr(plan.cost, part), cost[part], rel_tol=1e-6, abs_tol=1e-3), part
    stated = plan.workload.set_index("rep_id")["hours"]
    assert np.allclose([stated[rep_id] for rep_id in hours], [sum(days.values()) for days in hours.values()])
    _replay_appointments(plan, model.dates[0], model.dates[-1])


def replay_mended(plan, worked=None):
    """Assert the same of a re-plan. `worked` has the hours of its history, as {rep id: {date: hours}}."""
    model, cost, made, hours = _replay_routes(plan)
    since, visits = plan.progress.past.since, plan.calendar.visits
    for rep_id, days in hours.items():
        rep, weeks = model.reps[rep_id], {day.isocalendar()[:2] for day in days}
        before = {day: h for day, h in (worked or {}).get(rep_id, {}).items() if day.isocalendar()[:2] in weeks}
        assert min(days) >= since
        assert model.labour_cost(rep, before | days) < math.inf
    planned = visits[visits["status"] == "planned"]
    assert (planned["first_day"] <= planned["date"]).all()
    assert (planned["date"] <= planned["last_day"]).all()
    assert (visits.loc[visits["status"] != "planned", "reason"] != "").all()
    driven = [(customer_id, day) for customer_id, jobs in made.items() for day, _ in jobs]
    assert sorted(driven) == sorted(zip(planned["customer_id"], planned["date"].dt.date, strict=True))
    assert plan.tally[:2] == (len(planned), (visits["status"] == "missed").sum())
    assert math.isclose(plan.cost.travel, cost["travel"], rel_tol=1e-6, abs_tol=1e-3)
    stated = plan.workload.set_index("rep_id")["hours"]
    assert np.allclose([stated[rep_id] for rep_id in hours], [sum(days.values()) for days in hours.values()], atol=0.01)
    assert math.isclose(plan.calendar.trips["hours"].sum(), stated.sum(), abs_tol=0.02)
    _replay_appointments(plan, since, model.dates[-1])


def _replay_appointments(plan, first, last):
    """Each begins at its time, or a note says that it cannot."""
    stops = plan.calendar.stops[plan.calendar.stops["kind"] == "visit"]
    begins = set(zip(stops["customer_id"], stops["date"].dt.date, stops["begin"].round(2), strict=True))
    booked = [v for v in plan.problem.one_offs if v.time is not None and first <= v.first_day <= last]
    broken = [v.customer_id for v in booked if (v.customer_id, v.first_day, v.time) not in begins]
    told = [key for note in plan.notes if note.kind == "appointments_not_kept" for key in note.facts["customers"]]
    assert broken == told


def _replay_routes(plan):
    """Return the model, the cost of travel and labour, each customer's visits, and each rep's hours by date."""
    model, cost = Reference(plan.problem), defaultdict(float)
    since = plan.progress.past.since if plan.progress else None
    allowed = {row.customer_id: {row.rep_id, *row.other_reps.split(";")} for row in plan.assignments.itertuples()}
    hours, spans, made, slept = defaultdict(dict), {}, defaultdict(list), defaultdict(dict)
    parts = defaultdict(list)
    for (stamp, rep_id), trip in plan.calendar.stops.groupby(["date", "rep_id"]):
        rep, day, stops = model.reps[rep_id], stamp.date(), list(trip.itertuples())
        hours[rep_id][day], km = _replay_trip(model, rep, day, stops)
        assert day == since or stops[0].customer_id == slept[rep_id].get(day - timedelta(days=1), "")
        if stops[-1].customer_id:
            slept[rep_id][day] = stops[-1].customer_id
        cost["travel"] += km * model.term(rep, "cost_per_km")
        cost["travel"] += sum(rule.cost for a, b in pairwise(stops) for rule in model.way(a, b)[1])
        spans[rep_id, day] = stops[0].leave, stops[-1].arrive
        for stop in (stop for stop in stops if stop.kind == "visit"):
            assert rep_id in allowed[stop.customer_id] or _may_cover(model, rep, day, stop.customer_id, plan.rep_of)
            parts[stop.customer_id, rep_id].append((day, stop.leave - stop.begin))
            if not stop.continues:
                made[stop.customer_id].append(_whole_job(model, parts.pop((stop.customer_id, rep_id))))
    assert not parts
    for (rep_id, day), (_, back) in spans.items():
        if following := spans.get((rep_id, day + timedelta(days=1))):
            assert following[0] + 1440 - back >= model.labour.rest_hours * 60 - SLACK
    for rep_id, days in hours.items():
        cost["travel"] += _replay_nights(model, model.reps[rep_id], slept[rep_id], days)
        yearly = _own(model.reps[rep_id].field_days_year, model.labour.field_days_year)
        if yearly is not None and plan.calendar.cycle is None:
            assert len(days) <= yearly * len(model.dates) / 365 + 0.5
    assert plan.workload["nights"].sum() == plan.calendar.trips["night"].sum() == sum(map(len, slept.values()))
    cost["labour"] = sum(model.labour_cost(model.reps[rep_id], days) for rep_id, days in hours.items())
    return model, cost, made, hours


def _may_cover(model, rep, day, customer_id, rep_of):
    customer, own = model.customers[customer_id], model.reps[rep_of[customer_id]]
    skilled = {skill.casefold() for skill in customer.skills} <= {skill.casefold() for skill in rep.skills}
    away = model.shift(own, day, leave_counts=False) and not model.shift(own, day)
    return model.settings.visits.cover and away and skilled and rep.rep_id in (customer.allowed_reps or [rep.rep_id])


def _whole_job(model, parts):
    """Return the day and the minutes of a visit, from those of its rows."""
    by_day = defaultdict(list)
    for day, minutes in parts:
        by_day[day].append(minutes)
    assert all(len(own) == 1 or sum(own) > 60 * model.labour.break_after_hours > 0 for own in by_day.values())
    assert all((b - a).days <= 7 for a, b in pairwise(by_day))
    return parts[-1][0], round(sum(minutes for _, minutes in parts), 4)


def _own(value, teams):
    return teams if value is None else value


def _place_of(customer):
    return Place(customer.customer_id, customer.lat, customer.lon)


def _replay_nights(model, rep, lodgings, worked):
    """Assert the rules on {date: the id of the customer near whom that night is spent}, and return their price."""
    rules, day_after = model.settings.overnight, timedelta(days=1)
    home = Place(rep.rep_id, rep.lat, rep.lon)
    end = home if rep.end_lat is None else Place(f"{rep.rep_id}:end", rep.end_lat, rep.end_lon)
    for day, customer_id in lodgings.items():
        assert day + day_after in worked
        assert (model.depots(rep, day)[1], model.depots(rep, day + day_after)[0]) == (end, home)
        assert day.weekday() in rep.night_days if rep.night_days else day in parse_days(rules.days)
        assert not all(day + k * day_after in lodgings for k in range(_own(rep.max_nights, rules.max_nights) + 1))
        km = model.leg(rep, end, _place_of(model.customers[customer_id]), None)[1]
        assert km >= _own(rep.night_min_km, rules.min_km) - SLACK
    assert len(lodgings) <= _own(_own(rep.max_nights_total, rules.max_total), math.inf)
    assert len(lodgings) <= _own(_own(rep.max_nights_year, rules.max_per_year), 365) * len(model.dates) / 365
    return len(lodgings) * _own(rep.night_cost, rules.cost)


def _replay_trip(model, rep, day, stops):
    labour, (place, end) = model.labour, model.depots(rep, day)
    place = _place_of(model.customers[stops[0].customer_id]) if stops[0].customer_id else place
    assert (stops[0].lat, stops[0].lon) == place[1:3]
    assert len(stops) > 2 or stops[0].customer_id or stops[-1].customer_id
    assert (stops[0].kind, stops[-1].kind) == ("start", "end")
    assert [stop.stop for stop in stops] == list(range(len(stops)))
    now, driven = stops[0].leave, 0.0
    for stop in stops[1:]:
        customer = model.customers.get(stop.customer_id)
        target = _place_of(customer) if customer else end
        arrival, km = model.drive(rep, day, place, target, now)
        assert abs(arrival - stop.arrive) < SLACK
        assert abs(km - stop.km) < SLACK
        assert (stop.lat, stop.lon) == target[1:3]
        assert stop.arrive - SLACK <= stop.begin <= stop.leave
        if stop.kind == "visit":
            assert any(a - SLACK <= stop.begin and stop.leave <= b + SLACK for a, b in model.windows(customer, day))
        place, now, driven = target, stop.leave, driven + km
    opens, closes = model.shift(rep, day)
    assert opens - SLACK <= stops[0].leave
    assert stops[-1].arrive <= closes + SLACK

    on_a_trip = stops[0].customer_id or stops[-1].customer_id
    door_to_door = labour.commute_counts or (labour.trip_travel_counts and on_a_trip)
    began, ended = (stops[0].leave, stops[-1].arrive) if door_to_door else (stops[1].arrive, stops[-2].leave)
    breaks = [stop for stop in stops if stop.kind == "break"]
    assert all(abs(stop.leave - stop.begin - labour.break_minutes) < SLACK for stop in breaks)
    stretches = zip([began, *(b.leave for b in breaks)], [*(b.begin for b in breaks), ended], strict=True)
    assert all(b - a <= (labour.break_after_hours or 24) * 60 + SLACK for a, b in stretches)
    hours = (max(ended - began, 0) - (0 if labour.break_counts else len(breaks) * labour.break_minutes)) / 60
    assert hours <= model.daily(rep, day, "max_hours_day") + SLACK
    visits = [stop for stop in stops if stop.kind == "visit"]
    resumed = sum(a.continues and a.customer_id == b.customer_id for a, b in pairwise(visits))
    assert len(visits) - resumed <= (model.daily(rep, day, "max_visits_day") or math.inf)
    return hours, driven


def _replay_customer(model, customer, rows, made, cost, final, cycle):
    lengths = {id(row): customer.visit_minutes for row in rows}
    regular, rule = (
        list(rows),
        "around" if customer.visits_per_week else customer.due_rule or model.settings.visits.due_rule,
    )
    for extra in model.problem.one_offs:
        span = max(extra.first_day, model.dates[0]), min(extra.last_day, model.dates[-1])
        if extra.customer_id == customer.customer_id and span[0] <= span[1]:
            own = [row for row in regular if (row.first_day.date(), row.last_day.date()) == span]
            made_then = [row for row in regular if row.status == "planned" and row.date.date() == span[0]]
            if extra.time is not None and not extra.extra and made_then and not own:
                (row,) = made_then  # The appointment counts as this regular visit.
            else:
                row = own[-1]
                regular = [other for other in regular if other is not row]
            lengths[id(row)] = customer.visit_minutes if extra.visit_minutes is None else extra.visit_minutes
    assert sorted(made) == sorted((row.date.date(), lengths[id(row)]) for row in rows if row.status == "planned")
    for row in rows:
        assert row.first_day <= row.date <= row.last_day if row.status == "planned" else row.reason
        cost["missed"] += (row.status == "missed") * customer.importance * model.settings.costs.missed_visit
        assert row.reason or not row.days_late
        if row.status != "closed" and cycle is None and rule != "deadline":
            assert any(model.workable(customer, day) for day in days_between(row.first_day.date(), row.last_day.date()))
    dates = [row.date.date() if row.status == "planned" else None for row in regular]
    assert len(set(filter(None, dates))) == len(list(filter(None, dates)))
    if rule == "deadline":
        cost["missed"] += (
            sum(row.days_late > 0 for row in regular) * customer.importance * model.settings.costs.missed_visit
        )
    if cycle is not None:
        _replay_pattern(model, customer, cycle, list(filter(None, dates)))
        return
    booked = {v.first_day for v in model.problem.one_offs if v.customer_id == customer.customer_id and v.time}
    assert all(model.takes_visits(customer, day) or day in booked for day in dates if day)
    plain = replace(customer, calendar_months=None) if rule == "around" else customer
    last = (later(plain, customer.next_visit, -1) if customer.next_visit else customer.last_visit) if final else None
    due = customer.next_visit or (later(plain, last) if last else customer.never_visited and model.dates[0])
    due = due if final else None
    if customer.visits_per_week:
        _replay_count(model, customer, regular)
        return
    if rule != "around":
        regular.sort(
            key=lambda row: (
                rule == "deadline" and row.status != "planned",
                row.date if row.status == "planned" else row.due_day,
            )
        )
        (_replay_deadlines if rule == "deadline" else _replay_periods)(model, customer, regular, due, last)
        cost["penalty"] += model.penalty(
            customer, [last, *(row.status == "planned" and row.date.date() for row in regular)]
        )
        return
    firsts = [max(0, (due - model.dates[0]).days)] if due else range(customer.interval_days)
    tolerance = (
        customer.interval_days // 2
        if customer.tolerance_days is None
        else min(customer.tolerance_days, customer.interval_days)
    )
    assert not (due and regular) or regular[0].due_day.date() == due
    assert all(
        row.days_late == max((row.date - row.due_day).days - tolerance, 0) for row in regular if row.status == "planned"
    )
    spans = [(row.first_day.date(), row.last_day.date()) for row in regular]
    assert spans in [model.ranges(customer, t) for t in firsts]
    for row, span in zip(regular, spans, strict=True):
        assert (row.status == "closed") == (not any(model.takes_visits(customer, day) for day in days_between(*span)))
    cost["penalty"] += model.penalty(customer, [last, *dates])


def _replay_deadlines(model, customer, rows, due, _):
    """Each deadline follows from the visit before, the last lies beyond the horizon, and all that is off says so."""
    tolerance = customer.interval_days // 4 if customer.tolerance_days is None else customer.tolerance_days
    due, before = due or (rows[0].due_day.date() if rows else date.max), model.dates[0] - timedelta(1)
    for row in rows:
        assert row.due_day.date() == due <= model.dates[-1]
        if row.status == "planned":
            assert row.date.date() > before
            before = row.date.date()
            assert row.days_late == max((before - due).days, 0)
            assert row.reason.startswith("earlier") == ((due - before).days > min(tolerance, customer.interval_days))
        else:
            open_days = [day for day in model.dates if day > before and model.takes_visits(customer, day)]
            assert (row.status == "closed") == (not open_days)
            before = min(max(due, before + timedelta(1)), model.dates[-1])
        due = later(customer, before)
    assert due > model.dates[-1]


def _replay_periods(model, customer, rows, due, last):
    """One visit in each period that ends in the horizon and is not settled, a quarter interval after the one before."""

    def period(day):
        return (12 * day.year + day.month - 1) // customer.calendar_months

    periods = [period(row.due_day) for row in rows]
    touched = {period(day) for day in model.dates if not last or period(day) > period(last)}
    assert len(set(periods)) == len(periods)
    assert set(periods) <= touched
    assert touched - {period(model.dates[-1] + timedelta(1))} - {period(model.dates[0]) * (not due)} <= set(periods)
    for row in rows:
        assert (
            period(row.first_day) == period(row.last_day) == period(row.due_day) != period(row.due_day + timedelta(1))
        )
    dates = [last, *(row.status == "planned" and row.date.date() for row in rows)]
    assert all((b - a).days >= customer.interval_days / 4 for a, b in pairwise(dates) if a and b)


def _replay_count(model, customer, rows):
    """For two or more visits a week, which have no penalty."""
    for monday in (day for day in model.dates[:-6] if day.weekday() == 0):
        week = [row for row in rows if row.first_day.date() == monday]
        days = sum(bool(model.takes_visits(customer, monday + timedelta(k))) for k in range(7))
        assert len(week) == customer.visits_per_week
        assert sum(row.status != "closed" for row in week) == min(len(week), days)


def _replay_pattern(model, customer, cycle, dates):
    """The same weekdays in evenly spaced weeks, and no dated visit without one."""
    length, weekdays = model.settings.cycle.weeks, {row.weekday for row in cycle}
    weeks = sorted({row.week for row in cycle})
    assert len(cycle) == len(weeks) * len(weekdays)
    assert weekdays <= (customer.visit_days or weekdays)
    assert not weeks or weeks == list(range(weeks[0], length + 1, length // len(weeks)))
    first = model.settings.cycle.week_one or model.dates[0]
    monday = first - timedelta(first.weekday())
    due = [day for day in model.dates if day.weekday() in weekdays and (day - monday).days // 7 % length + 1 in weeks]
    assert len(dates) <= len(due)
