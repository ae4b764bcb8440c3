"""Which reps may serve a customer."""

from collections.abc import Sequence

import numpy as np

from engine.basics.arrays import Flags
from engine.model.people import Customer, Rep
from engine.notes import why_not
from engine.notes.note import Note


def why_barred(customer: Customer, rep: Rep) -> Note | None:
    """Say why a rep may not serve a customer; None if he or she may."""
    if customer.allowed_reps and rep.rep_id not in customer.allowed_reps:
        return why_not.rep_not_allowed(rep.rep_id, customer.allowed_reps)
    held = {skill.casefold() for skill in rep.skills}
    if lacking := [skill for skill in customer.skills if skill.casefold() not in held]:
        return why_not.rep_lacks_skills(rep.rep_id, lacking)
    return None


def eligible_reps(customers: Sequence[Customer], reps: Sequence[Rep]) -> Flags:
    """Return [customer, rep] -> whether that rep is allowed and has the skills."""
    eligible, known = np.ones((len(customers), len(reps)), np.bool_), dict[object, list[bool]]()
    for c, customer in enumerate(customers):
        if customer.allowed_reps or customer.skills:
            if (needs := (customer.allowed_reps, customer.skills)) not in known:
                known[needs] = [not why_barred(customer, rep) for rep in reps]
            eligible[c] = known[needs]
    return eligible
