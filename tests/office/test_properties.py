"""Properties of a whole office, seen through its command line."""

import random
import re
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files import APG, OFFICE, A, B, C, bid, lot, order, schedule, series

DAY = "2027-03-01"
halves = st.tuples(st.integers(0, 45), st.integers(0, 45)).map(
    lambda mw: [mw[0]] * 12 + [mw[1]] * 12
)
actions = st.lists(st.tuples(st.sampled_from([A, B, C, APG]), halves), max_size=5)


@settings(max_examples=8)
@given(before=actions, after=actions)
def test_mw_are_conserved_and_each_cut_is_paid_once(office, tmp_path_factory, before, after):
    awarded, price = {A: 30, B: 20, C: 7}, Decimal("1.37")
    if not office.json("rights"):
        office.award(awarded, price=price)
    cai = {right["holder"]: right["cai"] for right in office.json("rights")}
    copy = office.copy(tmp_path_factory.mktemp("copy") / "office")
    limits = [[99] * 24]
    for revision, (party, mw) in enumerate([*before, (None, None), *after], 1):
        if party is None:
            copy.run("2027-02-28T08:00")
        elif party == APG:
            assert copy.send(APG, order(mw, DAY, revision=revision)).codes == ["A01"]
            limits.append(mw)
        else:
            line = series("S1", cai[party], mw, DAY, revision)
            copy.send(party, schedule(party, line, revision=revision, day=DAY, receiver=OFFICE))
    copy.run("2027-02-28T14:30")

    file = copy.news(APG).tagged("NET")[-1]
    for right in copy.json("rights", "--day", DAY):
        held, cut, lapsed = (int(right[f"{part}_mwh"]) for part in ("held", "curtailed", "lapsed"))
        assert min(held, cut, lapsed) >= 0
        assert held + cut + lapsed == 24 * awarded[right["holder"]]
        assert [int(hour["mw"]) for hour in right["held"]] == file.by_cai.get(
            right["cai"], [0] * 24
        )
        assert sum(map(Decimal, copy.amounts(right["holder"], "curtailment"))) == -cut * price
    for hour, total in enumerate(file.net("AT-CH")):
        assert total == sum(mw[hour] for mw in file.by_cai.values())
        assert total <= min(limit[hour] for limit in limits)
    copy.audit()


ODD_VALUES = [
    *("", " ", "0", "-1", "0.5", "1e3", "NaN", "9" * 40, "999999", "x" * 600, "Ž<", "&lt;b&gt;"),
    *("0001-01-01T00:00Z", "9999-12-31T23:59Z", "2199-12-31T23:00Z", "2027-03-10T00:07Z"),
    *(
        "PT1M",
        "PT0M",
        "P9999Y",
        "P9999D",
        "-PT60M",
        "P1D",
        "P1M",
        "PT15M",
        "A01",
        "A03",
        "A06",
        APG,
    ),
]


def test_any_mutated_file_gets_one_valid_acknowledgement(office):
    cai = office.award({A: 30})[A]
    office.open_auction("APRIL", "2027-04")
    day = "2027-03-28"
    originals = [
        (A, bid(A, lot("B1", 10, 2, "APRIL", "2027-04"), period="2027-04", name="@")),
        (A, schedule(A, series("S1", cai, {1: 31, 5: 10}, day), day=day, name="@")),
        (A, schedule(A, series("S1", None, {1: 3}, day), day=day, receiver=OFFICE, name="@")),
        (APG, order({1: 40, 5: 31}, day, name="@")),
    ]
    rng, sent = random.Random(2027), []
    for number in range(600):
        party, text = rng.choice(originals)
        text = text.replace(">@<", f">D{number}<")
        spot = rng.choice(list(re.finditer(r"<([\w.]+)[^<>]*>([^<>]+)</\1>", text)))
        if rng.random() < 0.85:
            text = text[: spot.start(2)] + rng.choice(ODD_VALUES) + text[spot.end(2) :]
        else:
            text = text[: spot.start()] + spot[0] * rng.choice([0, 2]) + text[spot.end() :]
        sent.append(office.drop(party, text).name)
    office.news(A)
    office.run()
    answers = [ack for party in (A, APG) for ack in office.news(party).tagged("ACK")]
    assert sorted(ack["received_MarketDocument.title"] for ack in answers) == sent
    assert {ack.codes[0] for ack in answers} == {"A01", "A02"}
    office.run("2027-03-28T00:00")
