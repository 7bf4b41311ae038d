"""Partners' documents, written from templates that share no code with the product."""

import io
import zipfile
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

OFFICE, APG, SWISSGRID = "10XTIELINE-----S", "10XAT-APG------Z", "10XCH-SWISSGRIDC"
A, B, C, D = "11XEXAMPLE-A---Y", "11XEXAMPLE-B---T", "11XEXAMPLE-C---O", "11XEXAMPLE-D---J"
E = "11XEXAMPLE-E---E"
ELES, RTE, RWE, ENBW = (
    "10XSI-ELES-----1",
    "10XFR-RTE------Q",
    "10XDE-RWENET---W",
    "10XDE-ENBW--TNGX",
)
CEPS, SEPS = "10XCZ-CEPS-GRIDE", "10XSK-SEPS-GRIDB"
# In a direction, DE is RWE's area and EN is EnBW's.
AREAS = {
    "AT": "10YAT-APG------L",
    "CH": "10YCH-SWISSGRIDZ",
    "SI": "10YSI-ELES-----O",
    "FR": "10YFR-RTE------C",
    "DE": "10YDE-RWENET---I",
    "EN": "10YDE-ENBW-----N",
    "CZ": "10YCZ-CEPS-----N",
    "SK": "10YSK-SEPS-----K",
    "HU": "10YHU-MAVIR----U",
    "GB": "10YGB----------A",
    "NL": "10YNL----------L",
    "RS": "10YCS-SERBIATSOV",
}
WAYS = {  # one direction of each rulebook
    "at-ch-2011": "AT-CH",
    "at-si-2010": "AT-SI",
    "fr-de": "DE-FR",
    "cz-sk-2005": "SK-CZ",
    "at-ch-har": "CH-AT",
}
TSOS = {
    "AT": APG,
    "CH": SWISSGRID,
    "SI": ELES,
    "FR": RTE,
    "DE": RWE,
    "EN": ENBW,
    "CZ": CEPS,
    "SK": SEPS,
    "GB": "10X1001A1001A515",
    "NL": "10X1001A1001A361",
}
MARCH = "AT-CH-M-BASE-------270301-01"
DAY = "2027-03-10"
_CIM = "urn:iec62325.351:tc57wg16"


def span(period):
    """The UTC start and end of a year, month or day."""
    parts = [int(part) for part in period.split("-")]
    first = date(*[*parts, 1, 1][:3])
    last = (first + timedelta(days={1: 366, 2: 31, 3: 1}[len(parts)])).replace(
        **({} if len(parts) == 3 else {"day": 1})
    )
    zone = ZoneInfo("Europe/Vienna")
    return tuple(
        datetime(d.year, d.month, d.day, tzinfo=zone).astimezone(UTC) for d in (first, last)
    )


def daily(direction, day=DAY):
    """The id of the daily auction that the office creates from the NTC."""
    return f"{direction}-D-DAILYPRODU-{day[2:].replace('-', '')}-01"


def hours(period):
    start, end = span(period)
    return (end - start) // timedelta(hours=1)


def _interval(tag, period):
    start, end = span(period) if isinstance(period, str) else period
    return f"<{tag}><start>{start:%Y-%m-%dT%H:%MZ}</start><end>{end:%Y-%m-%dT%H:%MZ}</end></{tag}>"


def _code(tag, value):
    return f'<{tag}.mRID codingScheme="A01">{value}</{tag}.mRID>'


def _party(tag, eic, role):
    tag += "_MarketParticipant"
    return f"{_code(tag, eic)}\n<{tag}.marketRole.type>{role}</{tag}.marketRole.type>"


def _areas(direction):
    out_zone, in_zone = direction.split("-")
    return _code("in_Domain", AREAS[in_zone]) + _code("out_Domain", AREAS[out_zone])


def _period(period, resolution, values, prices=None):
    """`values` is a list by position, or a dict for curve type A03."""
    by_position = values if isinstance(values, dict) else dict(enumerate(values, 1))
    points = "\n".join(
        f"<Point><position>{position}</position><quantity>{mw}</quantity>"
        + (f"<price.amount>{prices[position - 1]}</price.amount>" if prices else "")
        + "</Point>"
        for position, mw in by_position.items()
    )
    interval = _interval("timeInterval", period)
    return f"<Period>{interval}<resolution>{resolution}</resolution>\n{points}\n</Period>"


def _by_hour(values, day):
    return values if isinstance(values, list | dict) else [values] * hours(day)


def lot(
    name, mw, price, auction=MARCH, period="2027-03", direction="AT-CH", resolution=None, form=None
):
    """`form` is "whole" for all-or-nothing, or "block"."""
    resolution = resolution or {4: "P1Y", 7: "P1M", 10: "PT60M"}[len(period)]
    mw = mw if isinstance(mw, list) else [mw] * (hours(period) if resolution == "PT60M" else 1)
    unit = "MAW" if direction[:2] in ("FR", "DE", "EN", "CZ", "SK") else "MWH"
    prices = price if isinstance(price, list) or price is None else [price] * len(mw)
    return f"""<Bid_TimeSeries><mRID>{name}</mRID><auction.mRID>{auction}</auction.mRID>
<businessType>A42</businessType>{_areas(direction)}
<quantity_Measurement_Unit.name>MAW</quantity_Measurement_Unit.name>
<currency_Unit.name>EUR</currency_Unit.name>
<price_Measurement_Unit.name>{unit}</price_Measurement_Unit.name>
<divisible>{"A02" if form else "A01"}</divisible>
<blockBid>{"A01" if form == "block" else "A02"}</blockBid>
{_period(period, resolution, mw, prices)}</Bid_TimeSeries>"""


def bid(sender, *lots, revision=1, name="BID-1", period="2027-03", receiver=OFFICE):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Bid_MarketDocument xmlns="{_CIM}:451-3:biddocument:7:1">
<mRID>{name}</mRID><revisionNumber>{revision}</revisionNumber><type>A24</type>
{_party("sender", sender, "A29")}
{_party("receiver", receiver, "A07")}
<createdDateTime>2026-01-01T00:00:00Z</createdDateTime>
{_interval("period.timeInterval", period)}{_code("domain", AREAS["AT"])}
{_party("subject", sender, "A29")}
{"".join(lots)}
</Bid_MarketDocument>"""


def series(
    name,
    cai,
    values,
    day=DAY,
    version=1,
    direction="AT-CH",
    resolution="PT60M",
    parties=("@party", "@party"),
):
    """Without a CAI it is a netted programme."""
    agreement = f"<marketAgreement.mRID>{cai}</marketAgreement.mRID>" if cai else ""
    curve = "A03" if isinstance(values, dict) else "A01"
    return f"""<TimeSeries><mRID>{name}</mRID><version>{version}</version>
<businessType>{"A03" if cai else "A06"}</businessType><product>8716867000016</product>
<objectAggregation>A04</objectAggregation>{_areas(direction)}
{_code("in_MarketParticipant", parties[1])}{_code("out_MarketParticipant", parties[0])}
{agreement}<measurement_Unit.name>MAW</measurement_Unit.name><curveType>{curve}</curveType>
{_period(day, resolution, _by_hour(values, day))}</TimeSeries>"""


def schedule(sender, *all_series, revision=1, day=DAY, receiver=APG, name=None):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Schedule_MarketDocument xmlns="{_CIM}:451-2:scheduledocument:5:2">
<mRID>{name or f"TPS-{day}"}</mRID><revisionNumber>{revision}</revisionNumber><type>A01</type>
<process.processType>A17</process.processType>
<process.classificationType>A01</process.classificationType>
{_party("sender", sender, "A08")}
{_party("receiver", receiver, "A04")}
<createdDateTime>2026-01-01T00:00:00Z</createdDateTime>
{_interval("schedule_Time_Period.timeInterval", day)}{_code("domain", AREAS["AT"])}
{"".join(all_series).replace("@party", sender)}
</Schedule_MarketDocument>"""


def _curve(values, period):
    """One value for the whole time, a list by hour, or a dict of the positions where it changes."""
    if not isinstance(values, list | dict):
        values = {1: values}
    curve = "A03" if isinstance(values, dict) else "A01"
    return f"<curveType>{curve}</curveType>{_period(period, 'PT60M', values)}"


def capacity(
    sender,
    by_direction,
    period=DAY,
    name="NTC-1",
    revision=1,
    business="A27",
    auction=None,
    cause=None,
):
    named = f"<auction.mRID>{auction}</auction.mRID>" if auction else ""
    all_series = "".join(
        f"""<TimeSeries><mRID>L{number}</mRID><businessType>{business}</businessType>
<product>8716867000016</product>{_areas(direction)}
<measurement_Unit.name>MAW</measurement_Unit.name>{named}{_curve(values, period)}</TimeSeries>"""
        for number, (direction, values) in enumerate(by_direction.items(), 1)
    )
    reason = f"<Reason><code>{cause}</code></Reason>" if cause else ""
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Capacity_MarketDocument xmlns="{_CIM}:451-3:capacitydocument:8:1">
<mRID>{name}</mRID><revisionNumber>{revision}</revisionNumber><type>A26</type>
<process.processType>A07</process.processType>
{_party("sender", sender, "A04")}
{_party("receiver", OFFICE, "A07")}
<createdDateTime>2026-01-01T00:00:00Z</createdDateTime>
{_interval("period.timeInterval", period)}{_code("domain", AREAS["AT"])}
{all_series}{reason}
</Capacity_MarketDocument>"""


def order(limits, day=DAY, cause="A98", direction="AT-CH", sender=APG, name="CUT-1", revision=1):
    return capacity(sender, {direction: limits}, day, name, revision, cause=cause)


def share(
    holder,
    cai,
    values,
    period=DAY,
    to=None,
    auction=None,
    direction="AT-CH",
    name="T1",
    business=None,
):
    """A series of a rights document: a transfer if it is `to` someone, else a resale."""
    transferee = _code("transferee_Rights_MarketParticipant", to) if to else ""
    named = f"<auction.mRID>{auction}</auction.mRID>" if auction else ""
    return f"""<TimeSeries><mRID>{name}</mRID>
<businessType>{business or ("A32" if to else "A41")}</businessType>{_areas(direction)}
{_code("holder_Rights_MarketParticipant", holder)}{transferee}
<marketAgreement.mRID>{cai}</marketAgreement.mRID><marketAgreement.type>A03</marketAgreement.type>
<quantity_Measurement_Unit.name>MAW</quantity_Measurement_Unit.name>{named}
{_curve(values, period)}</TimeSeries>"""


def rights(sender, kind, *shares, name=None, revision=1, status="A02"):
    """`kind` is A21 for a notice, A20 for its answer, A19 for a resale and A22 for a split."""
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Rights_MarketDocument xmlns="{_CIM}:451-3:rightsdocument:7:1">
<mRID>{name or kind}</mRID><revisionNumber>{revision}</revisionNumber><type>{kind}</type>
{_party("sender", sender, "A29")}
{_party("receiver", OFFICE, "A07")}
<createdDateTime>2026-01-01T00:00:00Z</createdDateTime>
{_interval("period.timeInterval", "2027")}{_code("domain", AREAS["AT"])}
<docStatus><value>{status}</value></docStatus>
{"".join(shares)}
</Rights_MarketDocument>"""


def status_request(sender, receiver=OFFICE, **attributes):
    asked = "".join(
        f"<AttributeInstanceComponent><attribute>{name}</attribute>"
        f"<attributeValue>{value}</attributeValue></AttributeInstanceComponent>"
        for name, value in attributes.items()
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<StatusRequest_MarketDocument xmlns="{_CIM}:451-5:statusrequestdocument:4:1">
<mRID>SRQ-1</mRID><type>A59</type>
{_party("sender", sender, "A08")}
{_party("receiver", receiver, "A04")}
<createdDateTime>2026-01-01T00:00:00Z</createdDateTime>{asked}
</StatusRequest_MarketDocument>"""


def zipped(entries):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return out.getvalue()
