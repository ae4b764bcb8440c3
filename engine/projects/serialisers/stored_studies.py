"""Comparisons and the answers of studies in a project file."""

from engine.model.comparison import Comparison
from engine.model.gain import Gain
from engine.projects.serialisers.parts import Json, Newer, Packer, Unpacker
from engine.projects.serialisers.stored_notes import pack_notes, unpack_notes
from engine.studies.staffing import HeadCount, Hiring
from engine.studies.trade_off import TradeOff


def pack_comparison(packer: Packer, comparison: Comparison) -> Json:
    return {
        "saving": comparison.saving,
        "margin": comparison.margin,
        "days": comparison.days,
        "futures": comparison.futures,
        "currency": comparison.currency,
        "totals": packer.table(comparison.totals),
        "reps": packer.table(comparison.reps),
        "customers": packer.table(comparison.customers),
        **pack_notes(comparison.notes),
    }


def unpack_comparison(unpacker: Unpacker, about: Json) -> Comparison:
    return Comparison(
        saving=float(about["saving"]),
        margin=float(about["margin"]),
        days=int(about["days"]),
        futures=int(about["futures"]),
        currency=str(about["currency"]),
        totals=unpacker.table(about["totals"], "measure before after change margin"),
        reps=unpacker.table(about["reps"], "rep_id name kept gained lost"),
        customers=unpacker.table(about["customers"], "customer_id name before after change"),
        notes=unpack_notes(about),
    )


def pack_answer(packer: Packer, answer: TradeOff | Hiring | HeadCount) -> Json:
    if isinstance(answer, TradeOff):
        tables = {"points": packer.table(answer.points), "territories": packer.table(answer.territories)}
        return {"kind": "trade-off", "days": answer.days, **pack_notes(answer.notes), **tables}
    if isinstance(answer, Hiring):
        priced = {"currency": answer.gain.currency, "gain": answer.gain.as_row()} if answer.gain else {}
        return {"kind": "hiring", "days": answer.days, "sites": packer.table(answer.sites), **priced}
    teams = packer.table(answer.teams)
    return {
        "kind": "head count",
        "days": answer.days,
        "teams": teams,
        "needed": answer.needed,
        "verdict": answer.verdict,
    }


def unpack_answer(unpacker: Unpacker, about: Json) -> TradeOff | Hiring | HeadCount:
    days = int(about["days"])
    match about["kind"]:
        case "trade-off":
            points = unpacker.table(about["points"], "cap moved moved_share saving margin")
            territories = unpacker.table(about["territories"], "customer_id")
            return TradeOff(points=points, territories=territories, days=days, notes=unpack_notes(about))
        case "hiring":
            gain = Gain.from_row(about["gain"], days, str(about["currency"])) if "gain" in about else None
            return Hiring(unpacker.table(about["sites"], "lat lon near saving margin as_good"), days, gain)
        case "head count":
            teams = unpacker.table(about["teams"], "reps enough busy")
            return HeadCount(teams=teams, needed=about["needed"], days=days, verdict=str(about["verdict"]))
    raise Newer
