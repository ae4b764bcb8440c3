"""The last stage of `best` for a call cycle: one search over each customer's rep and pattern.

One annealing runs from hot to cold in rounds. Each round takes the team in other neighbourhoods, and measures its hours
anew. Before the first and after the last, each territory is planned alone.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine.calendars.decomposition import Component, split_into_components
from engine.calendars.futures import Future
from engine.calendars.handover_terms import Choices
from engine.calendars.placed_visits import beyond, within
from engine.calendars.pricing import CALENDAR
from engine.calendars.simulation import PLACED_VISIT, Outcome, SimulationTask
from engine.model.fairness import work_hours
from engine.territories.constraints.balance import Band
from engine.territories.local_search.handing_over import Borders
from engine.territories.local_search.partition import Partition
from engine.territories.parameters import EFFORTS, HANDOVERS


class JointCycle:
    def __init__(self, borders: Borders) -> None:
        self.borders, self.search, self.partition = borders, borders.search, borders.start
        options, wanted = self.search.data.settings.search, self.search.outcomes is not None
        self.budget = CALENDAR[options.effort].times(
            HANDOVERS.cycle_effort if wanted else HANDOVERS.effort_for_territories
        )
        if len(self.search.units.of) <= HANDOVERS.few_customers:
            self.budget = replace(self.budget, chill=HANDOVERS.small_chill)
        self.rounds = EFFORTS[options.effort].cycle_rounds
        self.cycle = np.zeros(0, PLACED_VISIT)
        """The whole team's visits, in the problem's numbering."""

    def run(self) -> Partition:
        """Return the territories. If the search wants their calendars, it has them afterwards."""
        search, monitor = self.search, self.search.monitor
        band, rng = Band.inside(search.data.settings.balance, HANDOVERS.margin), search.rng("handovers")
        edges = np.linspace(HANDOVERS.alone, 1 - HANDOVERS.alone, self.rounds + 1)
        for span in pairwise(edges):
            if monitor.skips("choosing reps and days together"):
                # While the search is hot, its borders are worse than those that it began with.
                return self.partition if span[0] > 1 / 2 else self.borders.start
            if span[0] == edges[0]:
                self._plan_alone((0, edges[0]))
            around = self.borders.neighbourhoods(self.partition, band, rng)
            outcomes = self._cool([(each.component, each.choices) for each in around], span)
            rep_of = self.partition.rep_of.copy()
            for each, outcome in zip(around, outcomes, strict=True):
                rep_of[each.units] = each.reps_after(outcome)
            self.partition = replace(self.partition, rep_of=rep_of)
            self._measure([each.after(outcome) for each, outcome in zip(around, outcomes, strict=True)], outcomes)
        if search.outcomes is not None:
            search.outcomes.update(self._plan_alone((edges[-1], 1)))
        return self.partition

    def _plan_alone(self, span: tuple[float, float]) -> dict[bytes, Outcome]:
        reps = self.search.units.per_customer(self.partition.rep_of[:, None])
        territories = [each for each in split_into_components(reps) if len(each.reps)]
        outcomes = self._cool([(each, None) for each in territories], span)
        self._measure(territories, outcomes)
        return {each.key: outcome for each, outcome in zip(territories, outcomes, strict=True)}

    def _cool(self, parts: Sequence[tuple[Component, Choices | None]], span: tuple[float, float]) -> list[Outcome]:
        """Carry the annealing of these parts of the team through a `span` of its schedule."""
        data, budget = self.search.data, replace(self.budget, span=span, final=span[1] == 1)
        future = Future.final(data.settings.search.seed)
        tasks = (
            SimulationTask(
                data.subproblem(part.customers, part.reps),
                part.candidates,
                future,
                budget,
                within(part, self.cycle) if len(self.cycle) else None,
                keep_days=False,
                choices=choices,
            )
            for part, choices in parts
        )
        with self.search.monitor.part(*span):
            outcomes = list(self.search.simulator.simulate(tasks, len(parts)))
        self.cycle = np.concatenate([beyond(part, each.cycle) for (part, _), each in zip(parts, outcomes, strict=True)])
        return outcomes

    def _measure(self, components: list[Component], outcomes: list[Outcome]) -> None:
        """Correct the estimate of hours by the dated calendar."""
        ledger = self.search.simulator.new_ledgers(1)[0]
        for component, outcome in zip(components, outcomes, strict=True):
            self.search.simulator.book(ledger, component, outcome)
        self.partition = self.partition.corrected(self.borders.surrogate, work_hours(ledger)[:-1])
