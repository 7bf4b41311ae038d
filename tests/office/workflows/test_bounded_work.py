"""A document costs what it means, and a party's bids, series and trades have limits."""

import pytest

from tests.support import files
from tests.support.files import APG, ELES, OFFICE, A, B, lot, rights, series, share, span

CENTURIES = (span("1991")[0], span("2198")[1])


def _limit(office, **limits):
    lines = "".join(f"{key} = {value}\n" for key, value in limits.items())
    text = office.config.read_text()
    start, end = text.index("[limits]"), text.index("[intake]")
    office.config.write_text(f"{text[:start]}[limits]\n{lines}{text[end:]}")
    office.run()


def _bytes_sent(office):
    return sum(path.stat().st_size for path in office.home.glob("outbox/*/*_RGT_*"))


def _padded(line):
    """The series with a year of 0 MW two centuries apart on either side."""
    before, after = (files._period(year, "P1Y", [0]) for year in ("1991", "2198"))
    return line.replace("<Period>", f"{before}<Period>").replace(
        "</TimeSeries>", f"{after}</TimeSeries>"
    )


def _for_centuries(document):
    stated = files._interval("period.timeInterval", "2027")
    return document.replace(stated, files._interval("period.timeInterval", CENTURIES))


@pytest.fixture
def holder(offices):
    """An office in which A holds 30 MW for March."""
    office = offices("at-si-2010", any_size=True)
    office.right = office.sell({A: 30}, "AT-SI")[A]
    return office


def _trade(office, name, to=None, period=files.DAY):
    return share(A, office.right, 1, period, to, direction="AT-SI", name=name)


def test_zeros_around_a_trade_or_an_order_cost_nothing_now_or_at_the_lapse(holder):
    for party in (A, B, APG):
        holder.do("party", "update", party, "--dialect", "ecan-4.0")
    costs = []
    for pad, day in ((str, "2027-03-10"), (_padded, "2027-03-24")):
        before, name = _bytes_sent(holder), f"N{len(costs)}"
        notice = rights(A, "A21", pad(_trade(holder, "T", B, day)), name=name)
        resale = rights(A, "A19", pad(_trade(holder, "R", None, day)), name=f"R{name}")
        for document in (notice, resale):
            assert holder.send(A, _for_centuries(document)).codes == ["A01"]
        holder.run(f"{day}T00:00")
        costs.append(_bytes_sent(holder) - before)
    assert costs[1] == pytest.approx(costs[0], rel=0.01)  # the documents' numbers get longer
    assert [each["state"] for each in holder.json("transfer", "list")] == ["lapsed"] * 2

    # The notices of an order until 2198 show the rest of March, in which the right holds.
    holder.news(ELES)
    times = "--from", "2027-03-25T00:00", "--to", "2198-01-01T00:00"
    order = "curtail", "--direction", "AT-SI", *times, "--cause", "force-majeure"
    assert "one for each whole hour" in holder.refused(*order, "--limit", "1,2")
    holder.do(*order, "--limit", "10")
    assert holder.news(ELES).one("CUR").by_cai == {holder.right: [10] * (7 * 24 - 1)}


def test_trades_beyond_a_limit_are_rejected_with_it(holder):
    _limit(holder, trades_per_document=3, pending_transfers=4, resale_days_per_document=40)

    def send(kind, count, name, **more):
        lines = (_trade(holder, f"{name}{n}", **more) for n in range(count))
        return holder.send(A, rights(A, kind, *lines, name=name)).one("ACK").explanation

    assert "has 4 series, and the office's limit is 3" in send("A21", 4, "T", to=B)
    assert "Accepted" in send("A21", 3, "T", to=B)
    assert "makes 5 transfers" in send("A21", 2, "U", to=B)
    assert "Accepted" in send("A21", 1, "U", to=B)
    assert "more than 40 days" in send("A19", 2, "R", period="2027-03")
    assert "Accepted" in send("A19", 1, "R", period="2027-03")


def test_a_party_has_500_bids_in_an_auction_in_all_its_documents(office, auction):
    def send(count, name, revision=1, party=A):
        lots = (lot(f"B{n}", 1, "1.00") for n in range(count))
        return office.send(party, files.bid(party, *lots, name=name, revision=revision))

    assert send(499, "FIRST").codes == ["A01"]
    refused = send(2, "SECOND")
    assert refused.codes == ["A02", "A59"]
    assert "makes 501 bids" in refused.one("ACK").explanation
    assert send(1, "SECOND").codes == send(2, "OWN", party=B).codes == ["A01"]

    _limit(office, bids_per_auction=1)  # what stands can still be revised, but not added to
    assert send(1, "SECOND", 2).codes == ["A01"]
    assert send(2, "SECOND", 3).codes == ["A02", "A59"]


def test_the_series_of_a_day_and_of_status_answers_have_limits(holder):
    _limit(holder, series_per_day=3, status_series_per_minute=6)

    def nominate(count, revision=1, to=APG, day=files.DAY):
        lines = (series(f"S{n}", holder.right, 1, day, revision, "AT-SI") for n in range(count))
        return holder.nominate(A, *lines, to=to, revision=revision, day=day)

    def ask(now=None, **attributes):
        return holder.send(A, files.status_request(A, OFFICE, **attributes), now)

    assert nominate(4) == ["A02", "A59"]
    assert "makes 4 series" in holder.last.one("ACK").explanation
    assert nominate(3) == nominate(3, to=ELES) == nominate(1, day="2027-03-11") == ["A01"]
    assert "Ask for one day at a time" in ask(type="A08").one("ACK").explanation
    assert len(ask(day=files.DAY).tagged("CNF")) == 2
    assert "Ask again in a minute" in ask(day=files.DAY).one("ACK").explanation
    assert len(ask("2027-02-16T12:00", day=files.DAY).tagged("CNF")) == 2

    _limit(holder, series_per_day=1)  # a revision must repeat every series, and so it may
    assert nominate(3, 2) == ["A01"]


def test_the_ntc_series_of_one_document_cover_two_years_together(holder):
    near = files.capacity(APG, {"AT-SI": 100})
    far = files.capacity(APG, {"SI-AT": 100}, "2030-03-10")
    line = far[far.index("<TimeSeries>") : far.index("</TimeSeries>")].replace(">L1<", ">L2<")
    both = near.replace("</TimeSeries>", f"</TimeSeries>{line}</TimeSeries>").replace(
        files._interval("period.timeInterval", files.DAY),
        files._interval("period.timeInterval", CENTURIES),
    )
    assert holder.send(APG, both).codes == ["A02", "A04"]
