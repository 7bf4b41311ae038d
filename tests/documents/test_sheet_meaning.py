"""Sheets that settle their own meaning are read, and the others are refused by cell."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from gateway.client.known import shipped
from gateway.documents.sheets import capacity, clearing, entries
from gateway.errors import Refusal
from gateway.service.sheets.calendar import read_calendar
from gateway.service.sheets.parties import read_parties
from tests.support.files import OFFICE, A, B

DAILY = "AT-CH-D-DAILYPRODU-270310-01"
VIENNA = ZoneInfo("Europe/Vienna")
# Each day's first instant, and its hours
DAYS = {
    "2027-03-10": (datetime(2027, 3, 9, 23, tzinfo=UTC), 24),
    "2027-03-28": (datetime(2027, 3, 27, 23, tzinfo=UTC), 23),
    "2027-10-31": (datetime(2027, 10, 30, 22, tzinfo=UTC), 25),
}


def drafted(text, **given):
    sheet = entries.read("s.csv", text.encode(), {"sender": A, "receiver": OFFICE} | given, None)
    return capacity.draft(sheet, shipped(), datetime(2027, 1, 1, tzinfo=UTC))


def points(text, **given):
    (series,) = drafted(text, **given).series
    return series.periods[0].points


def megawatts(text, **given):
    return [point.quantity for point in points(text, direction="AT-CH", **given)]


@pytest.mark.parametrize(
    "text",
    [
        "Stunde;Menge (MW);Preis\n2;30;4,10",
        "Heure;Quantité [MW];Prix (€/MWh)\n2;30;4,10",
        "Hour,Volume [MW],Price [EUR/MWh]\n2,30,4.10",
        "hour,mw,price\n,MW,EUR/MWh\n2,30,4.10",
        "Stunde;Menge;Preis\nh;[kW];[ct/kWh]\n2;30000;0,41",
        ";kW;EUR/kWh\nStunde;Menge;Preis\n2;30000;0,0041",
        "Stunde;Menge;Preis\n;MW;EUR/MWh\n2;30;4,1",
        "Hour;Volume, MW;Price, EUR/MWh\nH2;30;4.10",
        "hour,volume_kw,price_eur_mwh\n2,30000,4.10",
        "Uhrzeit;Leistung in GW;Preis in ct/MWh\n01:00 - 02:00;0,03;410",
        "Stunde;Energie (MWh);Preis\n01-02;30;4,10 €/MWh",
        "Alle Mengen in kW\nStunde;Menge;Preis\n2;30.000;4,10",
        "hour,quantity,unit,price\n2,30000,kW,4.10",
        "hour,volume,price\n2,30000 kW,4.10",
        "hour,mw,price\n-,-,-\n2,30,4.10",
        "Saved at 10:00 (UTC)\nTotal in kWh: 30000\ntime,quantity,price\n01:00,30,4.10",
        "Volume;500\nHour;Volume;Price\n2;30;4.10",
        "hour,mw,Volume,price,Preis\n2,30,999,4.10,7",
        "hour,Energy (MWh),Power (MW),Price,EUR\n2,999,30,4.10,123",
        "Hour,From,Offered,Last price,Your MW,Bid 1 MW,Bid 1 EUR/MWh\n2,01:00,9,1,8,30,4.1",
        "Hour\tBid 1\t\n\tMW\tEUR/MWh\n2\t30\t4.10",
        "price_unit,MWh\nTime (UTC),MW,Price\n2027-03-10 00:00,30,4.10",
        "Time zone,UTC\nTime,MW,Price\n2027-03-10 00:00,30,4.10",
        "Timestamp,MW,Price\n10/03/2027 01:00,30,4.10",
        "Hour ending,MW,Price\n02:00,30,4.10",
        "Richtung;AT-CH\nLiefertag;10.03.2027\nHeure;MW;Prix\n01h00;30;4,10",
    ],
)
def test_each_heading_and_unit_gives_30_mw_at_4_10_in_hour_2(text):
    bid = [point for point in points(text, auction=DAILY) if point.quantity]
    assert [(p.position, p.quantity, p.price) for p in bid] == [(2, 30, Decimal("4.10"))]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Stunde;Menge;Preis (ct)\n2;30;4", "cell C1"),
        ("Stunde;Menge;Preis\n;MW;CHF/MWh\n2;30;4", "cell C2"),
        ("Stunde;Menge (MW);Preis\n;kW;EUR\n2;30;4", "two units (cell B2)"),
        ("Stunde;Menge (EUR);Preis\n2;30;4", "cell B1"),
        ("Stunde;Menge (kW);Preis\n2;30500;4", "whole MW"),
        ("Stunde;Menge (kW);Preis\n2;30 MW;4", "another unit (cell B2)"),
        ("Stunde;Menge (kW);Preis\n2;30,000;4", "thousands or decimals"),
        ("Stunde;Menge;Leistung;Preis\n2;30;20;4", "could be mw (cell B1)"),
        ("hour,mw,price\n-,-,$\n2,30,4", "'$' is not read"),
        ("Time (EST),MW,Price\n01:00,30,4", "cell A1"),
        ("Hour (UTC),MW,Price\n2,30,4", "numbered in CET/CEST"),
        ("Time (UTC),MW,Price\n23:00,30,4", "no hour of 2027-03-10 starts at 23:00 (cell A2)"),
        ("hour;mw;price\n1;5;4,10\n2;5;4.10\n3;5;1,250", "cell C4"),
        ("hour,mw,price\n0,5,4\n1,5,4", "from 1 to 24 (cell A2)"),
    ],
)
def test_what_a_bid_sheet_leaves_open_is_refused(text, words):
    with pytest.raises(Refusal) as refusal:
        drafted(text, auction=DAILY)
    assert words in str(refusal.value)


def test_energy_is_no_quantity_for_a_month_and_a_price_per_mw_is_no_header():
    month = "AT-CH-M-BASE-------270301-01"
    with pytest.raises(Refusal, match=r"is energy.*cell A2"):
        drafted("Volume (MWh),Price\n743,4", auction=month)
    (series,) = drafted("price_unit,MW\nmw,price\n10,743", auction=month).series
    assert (series.price_unit, series.periods[0].points[0].price) == ("MAW", 743)


def local(form):
    return lambda start, end: form.format(start.astimezone(VIENNA), end.astimezone(VIENNA))


TIMES = [
    ("Timestamp", lambda start, _: start.astimezone(VIENNA).isoformat()),
    ("", lambda start, _: str(start)),
    ("Date", local("{0:%Y-%m-%d %H:%M}")),
    ("Zeit", local("{0:%d.%m.%Y %H:%M %Z}")),
    ("Time (UTC)", lambda start, _: f"{start:%d.%m.%Y %H:%M}"),
    ("MTU (CET/CEST)", local("{0:%d.%m.%Y %H:%M} - {1:%d.%m.%Y %H:%M}")),
    ("Datum;von;bis", local("{0:%d.%m.%Y;%H:%M};{1:%H:%M}")),
    ("Début;Fin", local("{0:%d/%m/%Y %H:%M};{1:%d/%m/%Y %H:%M}")),
    ("Interval", lambda start, end: f"{start:%Y-%m-%dT%H:%MZ}/{end:%Y-%m-%dT%H:%MZ}"),
]


def timed(day, minutes, heading, write):
    first, hours = DAYS[day]
    step = timedelta(minutes=minutes)
    count = hours * 60 // minutes
    rows = [f"{write(first + n * step, first + (n + 1) * step)};{n + 1}" for n in range(count)]
    return f"{heading};MW", rows


@pytest.mark.parametrize("day", DAYS)
@pytest.mark.parametrize(("heading", "write"), TIMES, ids=[each[0] for each in TIMES])
def test_timestamps_give_the_day_and_each_position(day, heading, write):
    for minutes, kind in ((60, "schedule"), (15, "schedule"), (60, "capacity"), (30, "capacity")):
        header, rows = timed(day, minutes, heading, write)
        if (day, heading, kind) == ("2027-03-10", "Début;Fin", "capacity"):
            continue  # an NTC may last months, so 10/03 to 11/03 stays open
        for ordered in (rows, rows[::-1]) if minutes == 60 else (rows,):
            document = drafted("\n".join([header, *ordered]), direction="AT-CH", kind=kind)
            (period,) = document.series[0].periods
            assert (period.interval.start, period.resolution) == (DAYS[day][0], f"PT{minutes}M")
            assert [p.quantity for p in period.points] == list(range(1, len(rows) + 1))


def test_a_whole_day_of_bids_tells_its_two_hours_from_two_oclock_apart():
    header, rows = timed("2027-10-31", 60, "Zeit", local("{0:%H:%M}"))
    text = "\n".join([f"{header};Preis", *(f"{row};1" for row in rows)])
    assert megawatts(text, auction=DAILY.replace("0310", "1031")) == list(range(1, 26))


@pytest.mark.parametrize(
    ("heading", "first", "others", "expected"),
    [
        ("MW", "12,345", "40", "12.345"),
        ("kW", "12,345", "40000", "12.345"),
        ("MW", "1,250", "40.5", "1250"),
        ("MW", "1.250", "40,5", "1250"),
        ("MW", "1,250", "1.040,5", "1.25"),
        ("MW", "1,250", "40", None),
        ("MW", "1.234", "40", None),
        ("Energie (MWh)", "2,5", "1", "10"),
    ],
)
def test_the_column_decides_a_number(heading, first, others, expected):
    rows = [f"Viertelstunde;{heading}", f"1;{first}", *(f"{n};{others}" for n in range(2, 97))]
    if expected is None:
        with pytest.raises(Refusal, match=r"thousands or decimals.*cell B2"):
            megawatts("\n".join(rows), period="2027-03-10")
    else:
        assert megawatts("\n".join(rows), period="2027-03-10")[0] == Decimal(expected)


def test_a_whole_day_may_count_from_0_or_be_in_utc():
    rows = [f"{n},{n + 1}" for n in range(24)]
    assert megawatts("\n".join(["hour,mw", *rows]), period="2027-03-10") == list(range(1, 25))
    rows = [f"{(n - 1) % 24}:00,{n + 1}" for n in range(24)]
    assert megawatts("\n".join(["UTC,mw", *rows]), period="2027-03-10") == list(range(1, 25))
    with pytest.raises(Refusal, match="starts at 23:00"):
        megawatts("\n".join(["UTC,mw", *rows[1:], rows[0]]), period="2027-03-10")


def test_a_day_that_no_cell_decides_is_refused():
    header, rows = timed("2027-03-10", 60, "Time", local("{0:%d/%m/%Y %H:%M}"))
    with pytest.raises(Refusal, match=r"2027-03-10 or 2027-10-03 \(cell A2\)"):
        megawatts("\n".join([header, *rows]))


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "s.csv").write_text(text)
        return tmp_path / "s.csv"

    return save


@pytest.mark.parametrize(
    ("heading", "opens", "closes", "expected"),
    [
        ("Öffnung", "07/12/2026 09:00", "14/12/2026 12:00", "2026-12-07T08:00"),
        ("Ouverture", "12/07/2026 09:00", "12/14/2026 12:00", "2026-12-07T08:00"),
        ("Opens (UTC)", "07.12.2026 09:00", "14.12.2026 12:00", "2026-12-07T09:00"),
        ("Opens (MM/DD/YYYY)", "12/07/2026 09:00", "2026-12-09", "2026-12-07T08:00"),
        ("opens", "07/12/2026 09:00", "09/12/2026 12:00", None),
    ],
)
def test_a_calendar_settles_its_dates(saved, heading, opens, closes, expected):
    path = saved(
        f"Richtung;Monat;{heading};Schluss;Angebot [MW]\nAT-CH;2027-01;{opens};{closes};90"
    )
    if expected is None:
        with pytest.raises(Refusal, match=r"two days.*cell C2"):
            read_calendar(path, None, pytest.fail)
    else:
        (row,) = read_calendar(path, None, pytest.fail).rows
        assert (row.opens[:16], row.offered) == (expected, (90,))


def test_parties_and_bids_to_clear_are_read_alike(saved):
    path = saved(f'EIC code,Company,Garantie\n{A},Alp,"50,000"\n{B},Birch,"125,000.50"')
    rows = read_parties(path, None, pytest.fail, key_folder=None).rows
    assert [row.guarantee for row in rows] == [50000, Decimal("125000.50")]
    path = saved(f"EIC;Firma;Garantie (TEUR)\n{A};Alp;50")
    assert read_parties(path, None, pytest.fail, key_folder=None).rows[0].guarantee == 50000
    path = saved(f"name,eic,guarantee\nTotal,{A},5\nTotal,,5")
    assert [row.eic for row in read_parties(path, None, pytest.fail, key_folder=None).rows] == [A]
    path = saved("Bieter;Stunde;Menge;Preis\n;;kW;ct/kWh\nAlp;2;30000;0,41")
    (row,) = clearing.read_rows(path, 24, Decimal(1), None)
    assert (row.participant, row.hour, row.mw, row.price) == ("Alp", 2, 30, Decimal("4.1"))


def test_a_sheet_of_ntc_values_has_a_series_for_each_direction_and_stretch():
    text = "Tag;NTC AT>CH;NTC CH>AT\n27.03.2027;400;90\n28.03.2027;300;90\n30.03.2027;1;2"
    document = drafted(text)
    found = [[p.quantity for p in each.periods[0].points] for each in document.series]
    assert found == [[400] * 24 + [300] * 23, [1] * 24, [90] * 47, [2] * 24]
    assert {each.business for each in document.series} == {"A27"}
    assert drafted(text.replace("400", "5")).id == document.id
    assert drafted("Tag;NTC AT>CH\n27.03.2027;400\n30.03.2027;1").id != document.id
    with pytest.raises(Refusal, match="line 2 has a value for this time too"):
        drafted(text.replace("28.03", "27.03"))
