"""Auctions, transfers, resales, schedules and curtailments in any order, on every rulebook."""

import random
from collections import Counter
from decimal import Decimal

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.support.files import (
    OFFICE,
    TSOS,
    A,
    B,
    C,
    D,
    capacity,
    order,
    rights,
    schedule,
    series,
    share,
)

DAY = "2027-03-01"
# Before the secondary market's deadlines, before and after each gate, and on the day itself
TIMES = [
    "2027-02-27T13:00",
    "2027-02-28T09:00",
    "2027-02-28T10:00",
    "2027-02-28T15:00",
    f"{DAY}T11:00",
]
FIRST_PRICE = {
    "at-ch-2011": 2,
    "at-si-2010": 2,
    "at-ch-har": 2,
    "fr-de": 1486,
    "cz-sk-2005": 1486,
}  # 2 EUR/MWh
STEPS_BETWEEN_TIMES = [12, 4, 4, 4, 3]
seeds = st.integers(0, 10**6)


class Border(RuleBasedStateMachine):
    """Hypothesis picks the steps. Each takes its values from a seed, so that most are accepted."""

    def __init__(self, name, office, ways, seen):
        super().__init__()
        self.name, self.office, self.ways, self.seen = name, office, ways, seen
        self.stage, self.sent, self.schedules, self.steps = 0, 0, {}, []
        self.holdings = office.json("rights", "--day", DAY)

    def begin(self, step, seed):
        """Returns a holding, and some MW for each half of the day."""
        self.steps.append(step)
        self.rng = random.Random(f"{seed} {self.sent} {self.seen.total()}")
        holding = self.rng.choice(self.holdings)
        most = max(int(hour["mw"]) for hour in holding["held"]) // (1 if step == "nominate" else 3)
        mw = [value for _ in range(2) for value in [self.rng.randint(0, most + 1)] * 12]
        return holding["holder"], holding["cai"], holding["direction"], mw

    def varies(self, step):
        return self.steps[-3:].count(step) < 2

    def send(self, what, party, document):
        self.sent += 1
        verdict = self.office.send(party, document.replace(">@<", f">D{self.sent}<")).codes[0]
        self.seen[what, verdict] += 1
        return verdict == "A01"

    @precondition(lambda self: self.stage == 0 and self.varies("transfer"))
    @rule(seed=seeds)
    def transfer(self, seed):
        holder, cai, way, mw = self.begin("transfer", seed)
        to = self.rng.choice([party for party in (A, B, C) if party != holder])
        line, answer = (
            share(holder, cai, mw, DAY, to, None, way, f"T{self.sent}"),
            self.rng.choice(["A02", "A02", "A34", None]),
        )
        if self.send("transfer", holder, rights(holder, "A21", line, name="@")) and answer:
            self.send("answer", to, rights(to, "A20", line, name="@", status=answer))

    @precondition(lambda self: self.stage == 0 and self.varies("resell"))
    @rule(seed=seeds)
    def resell(self, seed):
        holder, cai, way, mw = self.begin("resell", seed)
        self.send(
            "resale",
            holder,
            rights(holder, "A19", share(holder, cai, mw, DAY, direction=way), name="@"),
        )

    def bid(self):
        for way in self.ways:
            auction = f"{way}-D-DAILYPRODU-270301-01"
            offer = self.office.json("auction", "show", auction)["offered"]
            for party in self.rng.sample([A, B, C], 2):
                mw = [each * 2 // 3 for each in offer]
                self.seen[
                    "bid", self.office.bid(party, auction, (mw, self.rng.randint(1, 3)))[0]
                ] += 1

    @rule(seed=seeds)
    def nominate(self, seed):
        """A addresses the office. The others address both TSOs, perhaps with different values."""
        holder, cai, way, mw = self.begin("nominate", seed)
        tsos, other = (
            [TSOS[zone] for zone in sorted(way.split("-"))],
            self.rng.choice([mw, mw[::-1]]),
        )
        for to, values in [(OFFICE, mw)] if holder == A else zip(tsos, (mw, other), strict=True):
            revision, lines = self.schedules.get((holder, to), (0, {}))
            lines = lines | {cai: series(cai, cai, values, DAY, revision + 1, way)}
            document = schedule(
                holder, *lines.values(), revision=revision + 1, day=DAY, receiver=to
            )
            if self.send("schedule", holder, document):
                self.schedules[holder, to] = revision + 1, lines

    @precondition(lambda self: "curtail" not in self.steps[-3:])
    @rule(seed=seeds)
    def curtail(self, seed):
        _, _, way, _ = self.begin("curtail", seed)
        limits = [
            value for _ in range(2) for value in [self.rng.randint(0, 45 - 8 * self.stage)] * 12
        ]
        cause, tso = self.rng.choice(["A98", "B26", "A97"]), TSOS[way[:2]]
        self.send("order", tso, order(limits, DAY, cause, way, tso, "@"))

    @invariant()
    def time_passes(self):
        if self.stage < len(TIMES) and len(self.steps) >= sum(
            STEPS_BETWEEN_TIMES[: self.stage + 1]
        ):
            self.office.run(TIMES[self.stage])
            self.stage += 1
            if self.stage == 2:
                self.bid()
        self.every_hour_adds_up()

    def every_hour_adds_up(self):
        self.holdings = self.office.json("rights", "--day", DAY)
        for cai in {holding["cai"] for holding in self.holdings}:
            for hours in zip(
                *(each["held"] for each in self.holdings if each["cai"] == cai), strict=True
            ):
                total = Counter()
                for hour in hours:
                    values = {key: int(value) for key, value in hour.items() if key != "start"}
                    assert min(values.values()) >= 0
                    assert values["nominated"] <= values["mw"]
                    total.update(values)
                assert (
                    total["awarded"]
                    == total["mw"] + total["resold"] + total["curtailed"] + total["lapsed"]
                )
                assert total["received"] == total["transferred"]

    def teardown(self):
        office = self.office
        office.run(TIMES[-1])
        self.every_hour_adds_up()
        tso = TSOS[max(self.ways[0].split("-"))]
        paths = sorted((office.home / "outbox" / tso).glob("20270301_SOS_*"))
        office.news(tso)
        office._seen.discard(paths[-1])
        file, signed = office.news(tso).one("NET"), [0] * 24
        for holding in self.holdings:
            held = [int(hour["mw"]) for hour in holding["held"]]
            key = holding["cai"], holding["holder"]
            lines = (
                s.mw
                for s in file.series
                if (s["marketAgreement.mRID"], s["out_MarketParticipant.mRID"]) == key
            )
            assert next(lines, [0] * 24) == held
            sign = 1 if holding["direction"] == self.ways[0] else -1
            signed = [total + sign * mw for total, mw in zip(signed, held, strict=True)]
            self.paid_at_most_once(holding)
        assert [file.net(way) for way in self.ways] == [
            [max(sign * mw, 0) for mw in signed] for sign in (1, -1)
        ]
        office.audit()

    def paid_at_most_once(self, holding):
        """Each credit names its MWh. They lie within the MWh that left the holding that way."""
        paid = Counter()
        for line in self.office.json("statement", holding["holder"]):
            if (
                line["cai"] == holding["cai"]
                and line["kind"] != "capacity"
                and "2027-03-02" not in line["text"]
            ):
                mwh = Decimal(line["text"].split()[0])
                assert 0 < -Decimal(line["net"]) <= mwh * Decimal("3.3")
                paid[line["kind"]] += mwh
        for kind, column in (
            ("curtailment", "curtailed"),
            ("resale", "resold"),
            ("unnominated", "lapsed"),
        ):
            assert paid[kind] <= Decimal(holding[f"{column}_mwh"])


@pytest.mark.parametrize(
    ("name", "border"),
    [
        ("at-ch-2011", "AT-CH"),
        ("at-si-2010", "AT-SI"),
        ("fr-de", "DE-FR"),
        ("cz-sk-2005", "CZ-SK"),
        ("at-ch-har", "AT-CH"),
    ],
)
def test_mw_are_conserved_and_none_is_paid_for_twice(offices, tmp_path_factory, name, border):
    office, ways, seen = (
        offices(name, any_size=True),
        [border, f"{border[3:]}-{border[:2]}"],
        Counter(),
    )
    for way in ways:
        office.open_auction(way, offered=45, direction=way)
        for party, mw in ((A, 25), (B, 20)):
            office.bid(party, way, (mw, FIRST_PRICE[name]))
        office.bid(D, way, (1, 1))
    office.close_auction()
    office.pay_all()
    tso = TSOS[border[:2]]
    office.send(tso, capacity(tso, dict.fromkeys(ways, 50), DAY))

    def machine():
        return Border(
            name,
            office.copy(tmp_path_factory.mktemp("run") / "o"),
            ways,
            seen,
        )

    run_state_machine_as_test(
        machine, settings=settings(max_examples=2, stateful_step_count=30, phases=[Phase.generate])
    )
    assert all(seen[what, "A01"] for what in ("schedule", "order", "bid")), seen
    assert bool(seen["transfer", "A01"]) == (name != "fr-de"), seen
