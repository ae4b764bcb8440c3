"""A re-planned calendar's history and changes in a project file."""

from datetime import date

from engine.model.in_use.progress import CHANGES, STOPS, VISITS, Past, Progress
from engine.model.in_use.visit_log import ENTRIES, SPANS, VisitLog
from engine.projects.serialisers.parts import Json, Packer, Unpacker

_PAST = {"visits": " ".join(VISITS), "stops": " ".join(STOPS), "cancelled": " ".join(STOPS)}
_PROGRESS = {
    "changes": " ".join(CHANGES),
    "coverage": "customer_id rep_id last_visit next_visit days_overdue",
    "adherence": "rep_id week planned done skipped extra assumed",
}


def pack_log(packer: Packer, log: VisitLog) -> Json:
    return {"entries": packer.table(log.entries), "spans": packer.table(log.spans)}


def unpack_log(unpacker: Unpacker, about: Json) -> VisitLog:
    return VisitLog(
        unpacker.table(about["entries"], " ".join(ENTRIES)), unpacker.table(about["spans"], " ".join(SPANS))
    )


def pack_progress(packer: Packer, progress: Progress) -> Json:
    return {
        "since": progress.past.since.isoformat(),
        "log": packer.shared(progress.past.log, pack_log),
        **{name: packer.table(getattr(progress.past, name)) for name in _PAST},
        **{name: packer.table(getattr(progress, name)) for name in _PROGRESS},
        "extra_cost": progress.extra_cost,
    }


def unpack_progress(unpacker: Unpacker, about: Json) -> Progress:
    before, tables = (
        {name: unpacker.table(about[name], needs) for name, needs in each.items()} for each in (_PAST, _PROGRESS)
    )
    past = Past(date.fromisoformat(about["since"]), unpacker.required(about["log"], unpack_log), **before)
    return Progress(past, extra_cost=float(about["extra_cost"]), **tables)
