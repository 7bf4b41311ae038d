"""A fault of the machine stays where it is, and rushes nobody."""

from tests.simulation import times
from tests.simulation.rulebooks import DAILY_GATE


def stamps(world, news):
    """Nothing is dated in the future, and no acknowledgement before an earlier one."""
    record = world.record
    for document in news:
        if document.at > world.now:
            yield f"{document.name} is dated {times.show(document.at)}, which is still ahead"
        if document.tag == "ACK":
            if record.last_answer and document.at < record.last_answer:
                yield f"{document.name} is dated before an earlier acknowledgement"
            record.last_answer = document.at


def outage(world, since, news):
    """No auction has cleared by itself, each nomination gate has run, and the operator knows."""
    world.counts["checked: outages"] += 1
    record = world.record
    for result in (each for each in news if each.tag == "RES"):
        if any(series["marketAgreement.mRID"] for series in result.series):
            yield f"{result.series[0]['auction.mRID']} has cleared, although the office was down"
    missed = [each for each in record.auctions.values() if since < each.closes <= world.now]
    missed = [each for each in missed if each.bids]
    for auction in missed:
        by_rule = auction.horizon == "daily" and world.rules.outage_cancels_daily
        if auction.cancelled != by_rule:
            yield f"{auction.name} is {'not ' * by_rule}cancelled after an outage"
    for day in (each for each in world.busy_days if record.rights_on(each)):
        for clock in (world.rules.long_term_gate, DAILY_GATE):
            if since < (gate := times.at(day, clock, -1)) <= world.now:
                missed.append(gate)
                if not any(each.tag == "NET" and each.at == gate for each in news):
                    yield f"the gate of {times.show(gate)} has sent no netted file after an outage"
    if missed and "did not run" not in _alerts(world):
        yield "no alert tells of an outage over a gate"


def failure(world):
    """The operator hears of a deadline that fails."""
    failed = [each for each in world.office.json("deadline", "list") if each["failures"]]
    if failed:
        world.counts["checked: failed deadlines"] += 1
        if "has failed" not in _alerts(world):
            yield "no alert tells of a deadline that fails"


def next_door(world, auction):
    """The neighbouring border's only bid has got its 5 MW, and has got them once."""
    results = [each for each in world.next_door if each.tag == "RES"]
    won = [s.mw[0] for each in results for s in each.series if s["auction.mRID"] == auction]
    if won != [5]:
        yield f"the results of {auction} on the other border award {won} MW, and not 5 MW once"


def all_settled(world):
    """Once a fault is over and the operator has acted, nothing waits."""
    for each in world.office.json("outage", "show")["auctions"]:
        if each["state"] == "waits":
            yield f"{each['auction']} still waits"
    if not world.failing and "has failed" in _alerts(world):
        yield "the alert on a failed deadline is still open"


def all_auctions_held(world):
    """Each auction with bids has cleared or been cancelled."""
    for auction in world.record.auctions.values():
        if auction.bids and auction.closes < world.now and not (auction.price or auction.cancelled):
            yield f"{auction.name} has bids, and has never cleared"


def clock_ahead(world, results, news):
    """The wrong time was refused, and the file that came meanwhile is answered at the right one."""
    world.counts["checked: clocks ahead"] += 1
    if any(each.code != 1 or "clock" not in each.err for each in results):
        yield "a command has run although the clock had jumped ahead"
    if [each.at for each in news if each.tag == "ACK"] != [world.now]:
        yield "a file that came while the clock was wrong is not answered once, at the right time"


def _alerts(world):
    return " ".join(each["text"] for each in world.office.json("alert", "list"))
