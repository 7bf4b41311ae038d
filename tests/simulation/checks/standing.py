"""A standing order is carried out as it was given, or else the party is told."""

from tests.simulation import documents, times


def nominations(world, news):
    """At the gate a default nominates its share of what was held, and no more."""
    record = world.record
    for netted_file in (each for each in news if each.tag == "NET"):
        day, flows = netted_file.day, documents.nominations(netted_file)
        if netted_file.at != times.at(day, world.rules.long_term_gate, -1):
            continue
        for (party, cai), held in record.stock.get(day, {}).items():
            if not record.left_to_default(party, day, cai):
                continue
            world.counts["checked: default nominations"] += 1
            percent = record.default_nominations[party, day].percent
            share = {slot: mw * percent // 100 for slot, mw in held.items()}
            flow = flows.get((party, cai), dict.fromkeys(held, 0))
            told = (party, cai) in record.defaults_not_used and not any(flow.values())
            if flow != share and not told:
                yield f"{party[11]} does not get {percent} % of {cai} on {day} by its default"


def bids(world, news):
    """An auction that has had a default bid answers that party, unless it has said why not."""
    record, answered = world.record, set()
    for result in (each for each in news if each.tag == "RES"):
        answered.update((result.party, series["auction.mRID"]) for series in result.series)
    published = {each["mRID"] for each in news if each.tag == "PUB"}
    for bid in (each for each in record.default_bids if each.auction in published):
        world.counts["checked: default bids"] += 1
        auction = record.auctions.get(bid.auction)
        told = record.warned.get(bid.party, bid.at) > bid.at or not auction or auction.cancelled
        if (bid.party, bid.auction) not in answered and not told:
            yield f"the default bid of {bid.party[11]} has no result in {bid.auction}"
