"""The paper's simplified assignment (3.2): one long route per rep, in which each customer stands once."""

import math

from engine.basics.arrays import NONE, Flags, Floats, Ints, Records
from engine.kernels.jit import kernel
from engine.kernels.routing.driving import leg
from engine.kernels.structs import Instance


@kernel
def grow_routes(
    instance: Instance,
    order: Ints,
    unit_of: Ints,
    allowed: Flags,
    work: Floats,
    room: Floats,
    rep_of: Ints,
    links: Records,
    count: int,
    halt: Flags,
) -> None:
    """Insert the sites in `order` where they add least driving time, and note each unit's rep in `rep_of`.

    The first `count` of `links` are the legs so far; the rest is room. A unit that has a rep keeps it. Each unit takes
    its `work` from its rep's `room`, and goes to a rep who has too little only if all have.
    """
    for site in order:
        if halt[0]:
            return
        unit, best, least = unit_of[site], NONE, math.inf
        free, fits = rep_of[unit] == NONE, False
        for rep in range(len(room)):
            fits |= allowed[unit, rep] and work[unit] <= room[rep]
        for k in range(count):
            link = links[k]
            if link.rep == rep_of[unit] or (
                free and allowed[unit, link.rep] and (work[unit] <= room[link.rep]) == fits
            ):
                added = leg(instance, link.start, site)[0] + leg(instance, site, link.end)[0] - link.minutes
                if added < least:
                    best, least = k, added
        old, new = links[best], links[count]
        new.rep, new.start, new.end, old.end = old.rep, site, old.end, site
        old.minutes, new.minutes = leg(instance, old.start, site)[0], leg(instance, site, new.end)[0]
        room[old.rep] -= work[unit] * free
        rep_of[unit], count = old.rep, count + 1
