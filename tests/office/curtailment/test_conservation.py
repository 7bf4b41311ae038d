"""Schedules and curtailment orders in any order never make or lose MW."""

from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files import APG, OFFICE, A, B, C, order, schedule, series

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
