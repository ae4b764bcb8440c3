"""The stages of a run as the planner sees them, and how long each usually takes beside the others."""

from engine.calendars.simulator import Simulator
from engine.runs.stages import Stages
from engine.territories.home_search import homes_are_worth_moving
from engine.territories.parameters import EFFORTS
from engine.territories.rule_costs import relaxations

HOMES = "Placing the homes"
REACH = "Checking who can reach whom"
TERRITORIES = "Finding territories"
CALENDAR = "Planning the calendar"
PRICE = "Pricing the territories"
RULES = "Pricing the rules"
STRETCHING = "Stretching intervals until the work fits"
PREFERENCES = "Pricing the preferences"


def stages_of_assign(simulator: Simulator, calendar: bool) -> Stages:
    settings = simulator.data.settings
    planned_with_territories = (
        settings.cycle.weeks and settings.search.method == "best" and EFFORTS[settings.search.effort].cycle_rounds
    )
    weights = {
        HOMES: 10 * homes_are_worth_moving(simulator.data),
        REACH: 2,
        TERRITORIES: 58,
        PRICE: 40 if calendar and not planned_with_territories else 3,
        RULES: 70 * calendar * len(relaxations(simulator.data.problem)),
    }
    return Stages(simulator.monitor, weights)


def stages_of_finishing(simulator: Simulator, calendar: bool) -> Stages:
    settings = simulator.data.settings
    weights = {
        STRETCHING: 40 * settings.stretch.enabled,
        CALENDAR if calendar else PRICE: 60,
        PREFERENCES: 30 * (calendar and settings.preferences.in_use),
    }
    return Stages(simulator.monitor, weights)
