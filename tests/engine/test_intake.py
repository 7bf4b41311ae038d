"""Whatever a file holds, its sender gets one answer."""

import random
import re

from tests.support.files import APG, OFFICE, A, bid, lot, order, schedule, series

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
