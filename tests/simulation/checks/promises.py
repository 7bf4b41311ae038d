"""What an acknowledgement has accepted counts at the gate, or else the party was told."""

from tests.simulation import documents, times
from tests.support.files import APG, ENBW, OFFICE


def schedules(world, news):
    """Both the final confirmations and the netted files must show what was promised."""
    record = world.record
    for document in news:
        if document.tag == "CNF" and document["type"] == "A08":
            for series in document.series:
                key = document.party, document.day, series["marketAgreement.mRID"]
                yield from _compare(world, key, documents.by_slot(series), document)
        is_latest = record.netted.get((document.party, document.day)) is document
        if is_latest and document.party != ENBW:  # all nominate to RWE's area
            flows = documents.nominations(document)
            promised = [(party, cai) for party, day, cai in record.promises if day == document.day]
            for party, cai in dict.fromkeys([*promised, *flows]):
                key = party, document.day, cai
                yield from _compare(world, key, flows.get((party, cai), {}), document)


def _compare(world, key, confirmed, document):
    party, day, cai = key
    if cai not in world.record.rights or world.record.left_to_default(party, day, cai):
        return
    if document.at < world.record.gate(world.record.rights[cai], day):
        return
    promises = world.record.promises.get(key, {})
    world.counts["checked: promises"] += 1
    for slot in times.slots(day):
        most = _matched(world.rules, {to: each.sent[slot] for to, each in promises.items()})
        least = _matched(world.rules, {to: each.least[slot] for to, each in promises.items()})
        if any(each.overrun for each in promises.values()):
            least = 0
        if any(each.least != each.sent for each in promises.values()) and len(promises) > 1:
            # A cut can make two different sides the same.
            least, most = min(least, most), max(each.sent[slot] for each in promises.values())
        mw = confirmed.get(slot, 0)
        if not least <= mw <= most:
            expected = most if least == most else f"{least} to {most}"
            yield f"{party[11]} gets {mw} MW of {cai} on {day}, but was promised {expected}"
            return


def _matched(rules, by_receiver):
    """The MW that stand, given those accepted from the office or from each TSO."""
    if OFFICE in by_receiver:
        return by_receiver[OFFICE]
    sides = [by_receiver.get(tso, 0) for tso in rules.tsos]
    if rules.matching == "first-side":
        return by_receiver.get(APG, 0)
    if rules.matching == "lower-or-alone":
        return min(by_receiver.values(), default=0)
    if rules.matching == "identical":
        return sides[0] if sides[0] == sides[1] else 0
    return min(sides)


def bids(world, news):
    """Each accepted bid has a result."""
    record, answered = world.record, set()
    for result in (each for each in news if each.tag == "RES"):
        answered.update((result.party, series["auction.mRID"]) for series in result.series)
    for document in news:
        auction = record.auctions.get(document["mRID"]) if document.tag == "PUB" else None
        for party, accepted in auction.bids.items() if auction else ():
            told = record.warned.get(party, accepted) > accepted or auction.cancelled
            if (party, auction.name) not in answered and not told:
                yield f"the accepted bid of {party[11]} in {auction.name} has no result"
