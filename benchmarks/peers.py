"""One rep's visits as PyVRP and VROOM see them: whole seconds and metres, no traffic, penalties or weekly limits."""

import time
from dataclasses import dataclass

import numpy as np
import pyvrp
import vroom
from scipy.spatial.distance import cdist

import engine
from engine.geometry.sphere import points_of
from engine.travel.straight import straight_lines

DAY = 86_400
MONEY = 9000
"""The peers' units of cost in one of ours. It makes the default prices of a metre and a second whole numbers."""


def shared_rules(problem: engine.Problem) -> engine.Problem:
    """Drop the rules that the peers cannot express."""
    flat = [(0, 0), (1, 0)]
    weekly = {"basic_hours_week": 168, "max_hours_week": 168}
    return problem.with_settings(traffic=[], penalty={"early": flat, "late": flat}, labour=weekly)


@dataclass(frozen=True)
class Visit:
    place: int
    seconds: int
    starts: list[tuple[int, int]]
    """The stretches, in seconds of the horizon, in which it may begin."""


class Peers:
    """The visits of a plan for one rep, who works from 06:00 to 21:00 on weekdays."""

    def __init__(self, plan: engine.Plan) -> None:
        assert plan.calendar
        problem, self.settings = plan.problem, plan.problem.settings
        points = points_of((*problem.reps, *problem.customers))
        minutes, km = straight_lines(self.settings).legs(cdist(points, points))
        self.seconds, self.metres = np.rint(minutes * 60).astype(int), np.rint(km * 1000).astype(int)
        self.days = {d: day for d, day in enumerate(self.settings.horizon.dates()) if day.weekday() < 5}
        places = {customer.customer_id: (c + 1, customer) for c, customer in enumerate(problem.customers)}
        self.calendar = plan.calendar
        self.visits: list[Visit] = []
        self.numbers: dict[tuple[str, object], int] = {}
        """Each visit's number, by its customer and the date that we gave it."""
        for due in plan.calendar.visits.query("status != 'closed'").to_dict("records"):
            place, customer = places[due["customer_id"]]
            seconds = round(customer.visit_minutes * 60)
            starts = [
                (d * DAY + round(opens * 60), d * DAY + round(closes * 60) - seconds)
                for d, day in self.days.items()
                if due["first_day"].date() <= day <= due["last_day"].date()
                for opens, closes in customer.opening_hours.on(day)
            ]
            self.numbers[due["customer_id"], due["date"]] = len(self.visits)
            self.visits.append(Visit(place, seconds, starts))
        self.data = self._pyvrp_data()

    def _pyvrp_data(self) -> pyvrp.ProblemData:
        """A visit is a group of alternative clients, one for each day and window; a day is a vehicle."""
        clients: list[pyvrp.Client] = []
        groups = []
        for number, visit in enumerate(self.visits):
            groups.append(pyvrp.ClientGroup(list(range(len(clients), len(clients) + len(visit.starts)))))
            clients += (
                pyvrp.Client(visit.place, [], [], visit.seconds, *window, required=False, group=number)
                for window in visit.starts
            )
        costs, labour = self.settings.costs, self.settings.labour
        vehicles = [
            pyvrp.VehicleType(
                tw_early=d * DAY + 6 * 3600,
                tw_late=d * DAY + 21 * 3600,
                shift_duration=round(labour.basic_hours_day * 3600),
                max_overtime=round((labour.max_hours_day - labour.basic_hours_day) * 3600),
                unit_distance_cost=round(costs.cost_per_km / 1000 * MONEY),
                unit_duration_cost=round(costs.hourly_rate / 3600 * MONEY),
                unit_overtime_cost=round((costs.overtime_rate - costs.hourly_rate) / 3600 * MONEY),
            )
            for d in self.days
        ]
        places = [pyvrp.Location(0, 0) for _ in self.metres]
        return pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], vehicles, [self.metres], [self.seconds], groups)

    def pyvrp_cost(self, seconds: float, start: pyvrp.Solution | None = None) -> float:
        """Return the cost that PyVRP reaches in so many CPU seconds; infinity if it finds nothing legal."""
        end = time.process_time() + seconds
        result = pyvrp.solve(
            self.data, lambda _: time.process_time() > end, collect_stats=False, initial_solution=start
        )
        return result.cost() / MONEY

    def pyvrp_cost_from_ours(self, seconds: float) -> float:
        """Return the cost that PyVRP reaches if it starts from our calendar, whose visits all have a place."""
        routes = []
        for vehicle, (d, day) in enumerate(self.days.items()):
            stops = self.calendar.stops.query("kind == 'visit' and date == @day", local_dict={"day": day})
            visits = (self.numbers[key] for key in zip(stops["customer_id"], stops["date"], strict=True))
            if order := list(map(self._client, visits, d * DAY + 60 * stops["begin"])):
                routes.append(pyvrp.Route(self.data, order, vehicle))
        return self.pyvrp_cost(seconds, pyvrp.Solution(self.data, routes))

    def _client(self, visit: int, begin: float) -> int:
        """Return the visit's alternative that begins at that second, give or take the rounding."""
        return next(c for c in self.data.group(visit).clients if begin <= self.data.client(c).tw_late + 1)

    def vroom_cost(self) -> float:
        """Return the cost of VROOM's route for a single day, with its best departure; infinity if it drops a visit.

        VROOM minimises driving and does not price waiting.
        """
        task, costs = vroom.Input(), self.settings.costs
        task.set_durations_matrix("car", self.seconds.tolist())
        task.set_distances_matrix("car", self.metres.tolist())
        prices = vroom.VehicleCosts(per_hour=round(costs.hourly_rate * 100), per_km=round(costs.cost_per_km * 100))
        task.add_vehicle(vroom.Vehicle(0, 0, 0, time_window=vroom.TimeWindow(6 * 3600, 21 * 3600), costs=prices))
        for number, visit in enumerate(self.visits):
            windows = [vroom.TimeWindow(*window) for window in visit.starts]
            task.add_job(vroom.Job(number, visit.place, default_service=visit.seconds, time_windows=windows))
        steps = task.solve(exploration_level=5, nb_threads=1).routes.query("type == 'job'")
        if len(steps) < len(self.visits):
            return np.inf
        order = list(map(self._client, steps["id"].astype(int), steps["arrival"] + steps["waiting_time"]))
        route = pyvrp.Route(self.data, order, 0)
        return (route.distance_cost() + route.duration_cost()) / MONEY
