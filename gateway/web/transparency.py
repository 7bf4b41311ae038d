"""`/transparency/api`, with the parameters and the answers of ENTSO-E's Transparency Platform."""

import re
import secrets
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime

from fastapi import APIRouter, Request, Response

from gateway.documents import codes
from gateway.documents.messages import Document, Kind, Reason
from gateway.documents.write import write
from gateway.market.time import DAY, HOUR, QUARTER, YEARS, Interval, round_down, round_up
from gateway.office.views import open_data
from gateway.office.views.open_data import Item, Query
from gateway.text import printable
from gateway.web.site import Here, Site

router = APIRouter(tags=["Market data"])
_LONGEST = 366 * DAY + HOUR
_EXPLICIT = "A02"  # the only type of auction that is held here
_READER, _OTHER_ERROR = "A33", "999"
# Clients recognise these two phrases of the platform, the second with its slip of the pen.
_NO_DATA = "No matching data found"
_NOT_IN_TABLES = "check you request against dependency tables"


@router.get(
    "/transparency/api",
    response_class=Response,
    responses={200: {"content": {"application/xml": {}}}},
)
def query_transparency(request: Request, site: Here) -> Response:
    """Takes documentType, businessType, out_Domain, in_Domain, periodStart, periodEnd,
    contract_MarketAgreement.Type and auction.Category, in any letter case. It needs no token.
    """
    given = {name.lower(): value.strip().upper() for name, value in request.query_params.items()}
    try:
        query = _query(given)
    except ValueError as error:
        return acknowledgement(site, str(error), 400)
    with site.reading() as step:
        is_explicit = given.get("auction.type", _EXPLICIT) == _EXPLICIT
        is_first_page = not given.get("offset", "").strip("0")
        document = open_data.answer(step, query) if is_explicit and is_first_page else None
    if document is None:
        about = f"{query.item.name} from {query.out_area} to {query.in_area} in {query.span}"
        return acknowledgement(site, f"{_NO_DATA} for {about}.", 200)
    return _xml(site, replace(document, revision=1), 200)


def _query(given: Mapping[str, str]) -> Query:
    return Query(
        item=_item(_needed(given, "documentType"), given.get("businesstype")),
        out_area=_area(given, "out_Domain"),
        in_area=_area(given, "in_Domain"),
        span=_span(given),
        contract=given.get("contract_marketagreement.type") or None,
        category=given.get("auction.category") or None,
    )


def _needed(given: Mapping[str, str], name: str) -> str:
    if not given.get(name.lower()):
        raise ValueError(f"The parameter {name} is missing.")
    return given[name.lower()]


def _item(document_type: str, business_type: str | None) -> Item:
    of_type = [item for item in Item if item.document_type == document_type]
    fitting = [item for item in of_type if business_type in (None, "", item.business_type)]
    if len(fitting) != 1:
        served = ", ".join(f"{item.document_type} with {item.business_type}" for item in Item)
        raise ValueError(
            f"This documentType and businessType are not served; {_NOT_IN_TABLES}. "
            f"Served are {served}."
        )
    return fitting[0]


def _area(given: Mapping[str, str], name: str) -> str:
    code = _needed(given, name)
    if not re.fullmatch("[0-9A-Z-]{16}", code):
        raise ValueError(f"{name} must be an area's EIC, such as 10YAT-APG------L.")
    return code


def _span(given: Mapping[str, str]) -> Interval:
    """The time asked for, widened to whole quarter hours."""
    if "timeinterval" in given and "periodstart" not in given:
        first, _, last = re.sub("[-:TZ]", "", given["timeinterval"]).partition("/")
        start, end = _instant("timeInterval", first), _instant("timeInterval", last)
    else:
        start = _instant("periodStart", _needed(given, "periodStart"))
        end = _instant("periodEnd", _needed(given, "periodEnd"))
    if end <= start:
        raise ValueError("periodEnd must be later than periodStart.")
    if end - start > _LONGEST:
        raise ValueError(
            f"{Interval(start, end)} is longer than the allowed period of one year, P1Y."
        )
    return Interval(round_down(start, QUARTER), round_up(end, QUARTER))


def _instant(name: str, text: str) -> datetime:
    try:
        if re.fullmatch("[0-9]{12}", text) and int(text[:4]) in YEARS:
            return datetime.strptime(text, "%Y%m%d%H%M").replace(tzinfo=UTC)
    except ValueError:
        pass
    raise ValueError(f"{name} must be a time in UTC such as 202703092300, not {text[:20]!a}.")


def acknowledgement(site: Site, text: str, status: int) -> Response:
    """The answer to a query that has no data, or that fails for any reason."""
    reasons = (Reason(_OTHER_ERROR, printable(text)),)
    return _xml(site, Document(kind=Kind.ACKNOWLEDGEMENT, reasons=reasons), status)


def _xml(site: Site, document: Document, status: int) -> Response:
    """As on the platform, a document for an unknown reader is addressed to its own sender."""
    office = site.runner.config.file.office.eic
    addressed = replace(
        document,
        id=secrets.token_hex(16),
        sender=office,
        sender_role=codes.ROLE["office"],
        receiver=office,
        receiver_role=_READER,
        created=document.created or datetime.now(UTC),
    )
    return Response(write(addressed), status, media_type="application/xml")
