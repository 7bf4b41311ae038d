"""Kilowatts and the correction cycle in the portal."""

from tests.support import files
from tests.support.files import APG, SWISSGRID, A
from tests.support.web import Client, add_user, website

DAY, EVE, ACTION = "2027-03-01", "2027-02-28T", "/portal/schedule"


def test_a_side_that_differs_by_a_kilowatt_is_corrected_in_the_grid(offices):
    office = offices("at-ch-2026")
    cai = office.sell({A: 30}, "AT-CH")[A]
    add_user(office, "anna", A)
    for tso, mw in ((APG, "12.345"), (SWISSGRID, "12.346")):
        series = files.series("S", cai, mw, DAY)
        assert office.nominate(A, series, to=tso, day=DAY, now=f"{EVE}07:00") == ["A01"]
    office.run(f"{EVE}08:05")

    with website(office) as base:
        anna = Client(base, "anna")
        assert "until 08:20, and daily ones until 15:30" in anna.get("/rules").text
        first = anna.table("/portal", "nominations")[0]
        assert (first["Delivery"], first["Schedule"]) == (DAY, "sides differ")
        grid = anna.get(ACTION, to=SWISSGRID)
        assert grid.form(ACTION).fields["mw1.1"] == "12.346"
        finer = anna.submit(grid, ACTION, {"mw1.1": "12.3455"})
        assert "at most 3 decimals" in finer.text
        corrected = {f"mw1.{hour}": "12.345" for hour in range(1, 25)}
        assert anna.submit(finer, ACTION, corrected).title == "Accepted"
        assert DAY not in [row["Delivery"] for row in anna.table("/portal", "nominations")]

        office.run(f"{EVE}08:20")
        (row,) = anna.table(ACTION, "series", to=SWISSGRID)
        assert (row["May nominate MW"], row["Confirmed MWh"]) == ("12.345", "296.28")
