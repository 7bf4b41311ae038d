"""One delivery day under at-ch-2026, from the monthly right to the last intraday gate."""

from datetime import timedelta
from decimal import Decimal

from tests.support import files, legacy
from tests.support.cable import Sale
from tests.support.files import APG, DAY, SWISSGRID, A, B, C, D
from tests.support.rulebooks import rules_of

EVE, WAY = "2027-03-09T", "AT-CH"
HOUR = timedelta(hours=1)


def quarters(usual, **at):
    """96 values. `q41="1.5"` sets the 41st."""
    return [Decimal(at.get(f"q{n}", usual)) for n in range(1, 97)]


def series(name, cai, values, version=1):
    return files.series(name, cai, values, version=version, resolution="PT15M")


def test_a_whole_day(offices):
    office = offices("at-ch-2026")
    cais = office.sell({A: 30, B: 20}, WAY)
    assert office.send(APG, files.capacity(APG, {WAY: 100}), "2027-03-08T12:00").codes == ["A01"]

    # Long-term nominations
    finer = series("M", cais[A], quarters("20.125", q2="20.1255"))
    assert office.nominate(A, finer, to=APG, now=f"{EVE}07:00") == ["A02", "A59"]
    text = office.last.one("ACK").explanation
    assert "20.1255 MW from 2027-03-10 00:15" in text and "at most 3 decimals" in text
    above = series("M", cais[A], quarters("20.125", q2="30.001"))
    assert office.nominate(A, above, to=APG) == ["A02", "A27"]
    assert "00:15-00:30 sent 30.001 MW, allowed at most 30 MW" in office.last.one("ACK").explanation
    of_a = quarters("20.125", q41="29.999")
    assert office.nominate(A, series("M", cais[A], of_a), to=APG) == ["A01"]
    assert office.nominate(A, series("M", cais[A], quarters("20.125")), to=SWISSGRID) == ["A01"]
    assert office.nominate(B, series("M", cais[B], quarters("10.5"))) == ["A01"]
    corrected = series("M", cais[A], of_a, 2)
    assert office.nominate(A, corrected, to=SWISSGRID, revision=2, now=f"{EVE}08:19:59") == ["A01"]
    office.run(f"{EVE}08:20")
    netted = office.netted(APG)
    assert (netted["revisionNumber"], netted.net(WAY)) == ("1", quarters("30.625", q41="40.499"))
    assert [(each["type"], each.by_cai) for each in office.news(A).tagged("CNF")] == [
        ("A08", {cais[A]: of_a})
    ] * 2

    # The daily auction offers 100 - 30.625 MW, and 100 - 40.499 MW in the eleventh hour.
    daily = files.daily(WAY)
    assert office.bid(C, daily, (10, "3.00"), now=f"{EVE}08:59") == ["A02", "A57"]
    office.run(f"{EVE}09:00")
    offered = [69] * 10 + [59] + [69] * 13
    assert office.specification(C, daily).mw == offered
    assert office.bid(C, daily, (10, "3.00"), (5, "3.00")) == ["A02", "A59"]
    assert office.bid(C, daily, (40, "5.00"), (10, "4.00")) == ["A01"]
    assert office.bid(D, daily, (30, "3.00"), now=f"{EVE}09:29:59") == ["A01"]
    office.run(f"{EVE}09:30")
    # A leaves (9.875 MW x 95 + 0.001 MW) / 4 = 234.5315 MWh, and B 228 MWh, at 3.00.
    assert [office.amounts(party, "unnominated")[-1] for party in (A, B)] == ["-703.59", "-684.00"]

    # Daily nominations: C forgets the Swiss side, and sends it in the cycle.
    of_c = series("D", office.cai(C, daily), quarters("49.001"))
    assert office.nominate(C, of_c, to=APG, now=f"{EVE}14:00") == ["A01"]
    of_d = series("D", office.cai(D, daily), quarters("1"))
    assert office.nominate(D, of_d, now=f"{EVE}14:30") == ["A02", "A57"]
    assert office.nominate(C, of_c, to=SWISSGRID, now=f"{EVE}15:29") == ["A01"]
    assert office.news(APG).tagged("NET") == []
    office.run(f"{EVE}15:30")
    assert office.netted(APG).net(WAY) == quarters("79.626", q41="89.5")

    # Intraday: 20 whole MW are left, and 10 MW from 10:00 to 10:15.
    (name,) = (a["id"] for a in office.json("auction", "list") if a["horizon"] == "intraday")
    intraday = Sale(office, name, DAY, files.span(DAY), "PT15M", WAY)
    assert intraday.bid(D, (25, "0"), now=f"{EVE}21:59") == ["A02", "A57"]
    assert intraday.bid(D, ([0] * 40 + [25, 25] + [0] * 54, "0"), now=f"{EVE}22:00") == ["A01"]
    assert office.last.one("RES").series[0].mw[39:43] == [0, 10, 20, 0]
    late = ([0] * 40 + [1] + [0] * 55, "0")
    used = quarters("0", q41="9.999", q42="0.001")
    cai = intraday.cai(D)
    assert office.nominate(D, series("I", cai, used), now=f"{DAY}T09:14:59") == ["A01"]
    assert intraday.bid(C, late, now=f"{DAY}T09:15") == ["A02", "A57"]
    more = quarters("0", q41="10", q42="0.001")
    assert office.nominate(D, series("I", cai, more, 2), revision=2) == ["A02", "A57"]
    office.run(f"{DAY}T09:30")
    of_the_day = [each for each in office.news(APG).tagged("NET") if each.name < "20270311"]
    assert of_the_day[-1].net(WAY) == quarters("79.626", q41="99.499", q42="79.627")

    # An emergency leaves 60 MW from 12:00 to 13:00: each keeps its MW x 60 / 79.626.
    noon = files.span(DAY)[0] + 12 * HOUR
    order = files.order(60, (noon, noon + HOUR), cause="B26")
    news = office.send(APG, order, f"{DAY}T11:00")
    assert news.codes == ["A01"]
    kept = {cais[A]: "15.164", cais[B]: "7.911", office.cai(C, daily): "36.923", cai: "0"}
    assert {cai: mw[48] for cai, mw in news.one("NET").by_cai.items()} == {
        cai: Decimal(mw) for cai, mw in kept.items()
    }
    assert office.news(B).one("CUR").by_cai == {cais[B]: [Decimal("7.911")]}
    # 4.961 and 2.589 MWh at 2.00, and 12.078 MWh at 3.00
    paid = [office.amounts(party, "curtailment") for party in (A, B, C)]
    assert paid == [["-9.92"], ["-5.18"], ["-36.23"]]

    # Of A's 30 MW, every kilowatt is either confirmed, unnominated or curtailed.
    (right,) = office.json("rights", A, "--cai", cais[A], "--day", DAY)
    at_noon = right["held"][48]
    assert [at_noon[key] for key in ("mw", "lapsed", "curtailed")] == ["15.164", "9.875", "4.961"]
    office.run("2027-03-11T00:00")
    office.do("audit", "verify")


def test_a_day_of_100_quarter_hours_and_an_ntc_that_changes_while_bids_come(offices):
    office, day, eve = offices("at-ch-2026"), "2027-10-31", "2027-10-30T"
    office.create("OCTOBER", "2027-10", 30, "2027-09-20", "2027-09-21", WAY, "2027-09-20")
    assert office.bid(A, "OCTOBER", (30, "2.00")) == ["A01"]
    ntc = files.capacity(APG, {WAY: 100, "CH-AT": 50}, day)
    assert office.send(APG, ntc, f"{eve}07:00").codes == ["A01"]
    sent = ["10.999"] * 12 + ["11.001"] + ["10.999"] * 87  # the second 02:00 is the odd one
    one = files.series("M", office.cai(A, "OCTOBER"), sent, day, resolution="PT15M")
    assert office.nominate(A, one, day=day) == ["A01"]

    def offer(direction):
        return office.specification(C, files.daily(direction, day)).mw

    office.run(f"{eve}09:00")
    assert offer(WAY) == [89] * 3 + [88] + [89] * 21
    assert offer("CH-AT") == [60] * 25  # the counterflow counts with its lowest quarter hour
    ntc = files.capacity(APG, {WAY: 90, "CH-AT": 70}, day, revision=2)
    assert office.send(APG, ntc, f"{eve}09:10").codes == ["A01"]
    assert (offer(WAY), offer("CH-AT")) == ([79] * 3 + [78] + [79] * 21, [60] * 25)


def test_each_dialect_carries_kilowatts_there_and_back(offices):
    office = offices("at-ch-2026")
    cai = office.sell({A: 30}, WAY)[A]
    office.run(f"{EVE}07:00")
    for revision, dialect in enumerate(("cim", "ess-2.3", "ess-3.3", "ess-4.1"), 1):
        sent = quarters(f"{revision}.001", q96="29.999")
        document = files.schedule(A, series("M", cai, sent, revision), revision=revision)
        news = office.send(A, legacy.translated(document, dialect))
        assert news.codes == ["A01"]
        confirmation = news.one("CNF")
        values = confirmation.texts("*/Period/Interval/Qty") or confirmation.series[0].mw
        assert list(map(Decimal, values)) == sent


def test_a_sheet_keeps_its_kilowatts(offices, tmp_path):
    office = offices("at-ch-2026")
    cai = office.sell({A: 30}, WAY)[A]
    sent = quarters("12.345", q1="0.001", q2="1.25")
    original = tmp_path / "plan.xml"
    original.write_text(files.schedule(A, series("M", cai, sent)))
    for revision, ending in enumerate(("csv", "xlsx"), 1):
        sheet, back = tmp_path / f"plan.{ending}", tmp_path / f"{ending}.xml"
        office.do("convert", original, "--out", sheet)
        office.do("convert", sheet, "--revision", revision, "--out", back)
        news = office.send(A, back.read_bytes())
        assert (news.codes, news.one("CNF").series[0].mw) == (["A01"], sent)


def test_it_keeps_the_rules_of_at_ch_har():
    """A correction of one file must reach the other."""
    har, now = rules_of("at-ch-har"), rules_of("at-ch-2026")
    own = {
        **dict.fromkeys(["name", "title", "daily", "intraday"], True),
        "bidding": {"horizons", "mtu_minutes", "terms"},
        "cover": {"__all__": {"horizons"}},
        "nomination": {"article", "correction_cycle", "mw_decimals", "cut_decimals"},
        "curtailment": {"order"},
    }
    assert now.model_dump(exclude=own) == har.model_dump(exclude=own)
