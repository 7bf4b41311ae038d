"""Doing and undoing leaves the same MW and balances as never doing it."""

from collections import Counter
from decimal import Decimal

from tests.simulation import documents, views


def differences(world, mistake):
    """Compare the office with its twin, which was spared the mistake."""
    world.run(world.twin)
    archive = world.twin.home / "collected"
    archive.mkdir(exist_ok=True)
    netted = {}
    for document in documents.collect(world.twin, archive):
        if document.tag == "NET":
            netted.setdefault((document.party, document.day), []).append(document)
    theirs, ours = _state(world, world.twin), _state(world, world.office)
    if not same_invoice_numbers(world):  # a document that was issued early stands
        theirs, ours = ({k: v for k, v in s.items() if "is open" not in k} for s in (theirs, ours))
    for (tso, day), revisions in netted.items():
        latest = max(revisions, key=lambda each: int(each["revisionNumber"]))
        theirs |= _flows(latest)
        ours |= _flows(world.record.netted[tso, day]) if (tso, day) in world.record.netted else {}
    world.counts["checked: twins"] += 1
    for name in dict.fromkeys([*ours, *theirs]):
        if ours.get(name, 0) != theirs.get(name, 0):
            found, expected = _brief(ours.get(name, 0)), _brief(theirs.get(name, 0))
            yield f"after {mistake}, {name} is {found}, and otherwise it would be {expected}"
            return


def same_invoice_numbers(world):
    """Payments name invoices, so they reach the twin's only while both number them alike."""
    ours, theirs = (
        {each["id"]: (each["party"], each["auction"]) for each in office.json("invoice", "list")}
        for office in (world.office, world.twin)
    )
    return ours == theirs


def _state(world, office):
    state = Counter()
    for day in [each for each in world.busy_days if each > world.today][:2]:
        for (party, cai), mw in views.held(office, day).items():
            state[f"what {party[11]} holds of {cai} on {day}"] = mw
    for party in world.traders:
        for line in views.statement(office, party):
            state[f"the sum for {line['kind']} of {party[11]}"] += line["net"]
    for invoice in office.json("invoice", "list"):
        party, left = invoice["party"][11], Decimal(invoice["open"])
        state[f"what is open for {party}"] += left
        state[f"what {party} has paid"] += Decimal(invoice["gross"]) - left
    return dict(state)


def _flows(netted_file):
    return {
        f"the flow of {party[11]} on {cai} on {netted_file.day}": mw
        for (party, cai), mw in documents.nominations(netted_file).items()
    }


def _brief(value):
    return f"{sum(value.values())} MWh" if isinstance(value, dict) else value
