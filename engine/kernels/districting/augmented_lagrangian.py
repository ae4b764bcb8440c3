"""The augmented Lagrangian that keeps a rep's hours between `low` and `high`.

`price` and `subsidy` are the multipliers of the upper and the lower bound: what an hour costs on top of pay for a rep
who has too many, and what it earns for one who has too few. Arguments are numbers, or arrays over reps.
"""

from typing import Any

import numpy as np

from engine.kernels.jit import formula


@formula
def multipliers(price: Any, subsidy: Any, slope: Any, hours: Any, low: Any, high: Any) -> tuple[Any, Any]:
    """Return the price and the subsidy after a step of `slope` for each hour beyond their bound."""
    return np.maximum(price + slope * (hours - high), 0.0), np.maximum(subsidy + slope * (low - hours), 0.0)


@formula
def balance_penalty(price: Any, subsidy: Any, stiffness: Any, hours: Any, low: Any, high: Any) -> Any:
    """Return the term that the bounds add to the cost, up to a constant. `stiffness` weighs its quadratic part."""
    over, under = multipliers(price, subsidy, stiffness, hours, low, high)
    return (over * over + under * under) / (2 * stiffness)


@formula
def yielding_penalty(price: Any, subsidy: Any, stiffness: Any, hours: Any, low: Any, high: Any, most: Any) -> Any:
    """Like `balance_penalty`, but it rises by no more than `most` for each hour (Huber's loss)."""
    over, under = multipliers(price, subsidy, stiffness, hours, low, high)
    held_over, held_under = np.minimum(over, most), np.minimum(under, most)
    return (held_over * (2 * over - held_over) + held_under * (2 * under - held_under)) / (2 * stiffness)
