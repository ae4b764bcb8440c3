"""Undo for the steps of a search: routes are copied just before they are first changed.

`Scratch.saved_at[0]` counts the copies, or is NONE while no log is kept.
"""

from engine.basics.arrays import NONE
from engine.kernels.jit import inline
from engine.kernels.record_copy import copy_records
from engine.kernels.routing.costs import add_up_week
from engine.kernels.structs import Scratch, Solution


@inline
def open_undo_log(scratch: Scratch) -> None:
    scratch.saved_at[0] = 0


@inline
def close_undo_log(scratch: Scratch) -> None:
    scratch.saved_at[0] = NONE


@inline
def is_saved(scratch: Scratch, r: int) -> bool:
    found = False
    for k in range(scratch.saved_at[0]):
        found |= scratch.saved_at[k + 1] == r
    return found


@inline
def save_route(solution: Solution, scratch: Scratch, r: int) -> None:
    count = scratch.saved_at[0]
    if count == NONE or is_saved(scratch, r):
        return
    scratch.saved_at[0], scratch.saved_at[count + 1] = count + 1, r
    copy_records(scratch.saved_routes, count, solution.routes, r, 1)
    copy_records(scratch.saved_stops[count], 0, solution.stops[r], 0, solution.routes[r].length + 2)


@inline
def roll_back(solution: Solution, scratch: Scratch) -> None:
    """Restore the saved routes. Visits that they did not hold must be marked unplaced by the caller."""
    for k in range(scratch.saved_at[0]):
        r = scratch.saved_at[k + 1]
        copy_records(solution.routes, r, scratch.saved_routes, k, 1)
        copy_records(solution.stops[r], 0, scratch.saved_stops[k], 0, solution.routes[r].length + 2)
        add_up_week(solution, solution.weeks[solution.routes[r].week])


@inline
def copy_solution(target: Solution, source: Solution) -> None:
    copy_records(target.visits, 0, source.visits, 0, len(source.visits))
    copy_records(target.routes, 0, source.routes, 0, len(source.routes))
    copy_records(target.weeks, 0, source.weeks, 0, len(source.weeks))
    for r in range(len(source.routes)):
        copy_records(target.stops[r], 0, source.stops[r], 0, source.routes[r].length + 2)
