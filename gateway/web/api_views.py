"""The API's JSON views of one party's auctions, rights, schedules and invoices."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Response
from pydantic import Field

from gateway.api_values import Account, Auction, ConfirmedSeries, Invoice, Right
from gateway.documents.messages import Kind
from gateway.market.time import LAST_DAY, YEARS
from gateway.office.parties import roles
from gateway.office.views import auctions, for_programs, messages, readable, types
from gateway.web import access
from gateway.web.api import XML, Bearer, Document, listed, party_of, refuse_if_withheld
from gateway.web.site import Here

router = APIRouter(prefix="/api/v1", tags=["Views"])
_Day = Annotated[date, Field(ge=date(YEARS[0], 1, 1), lt=LAST_DAY)]


@router.get("/account")
def get_account(site: Here, user: Bearer) -> Account:
    """The token's party, the office's EIC, and the time on the office's clock."""
    with site.reading() as step:
        return for_programs.account(step, party_of(user))


@router.get("/auctions")
def list_auctions(site: Here, user: Bearer) -> list[Auction]:
    """The auctions in which your party can bid now, the next gate first."""
    with site.reading() as step:
        return for_programs.open_auctions(step, party_of(user))


@router.get("/auctions/{name:path}/results")
def list_results(site: Here, user: Bearer, name: str) -> list[Document]:
    """Your party's result documents in an auction, the oldest first."""
    with site.reading() as step:
        found = for_programs.results(step.db, party_of(user), _auction(step.db, name))
        return [listed(each) for each in found if readable.may_read_document(step.db, user, each)]


@router.get("/auctions/{name:path}")
def get_auction(site: Here, _: Bearer, name: str) -> Auction:
    """What is published of one auction."""
    with site.reading() as step:
        return for_programs.auction(step, _auction(step.db, name))


def _auction(db: types.Connection, name: str) -> types.Auction:
    found = auctions.named(db, name) if name.isprintable() else None
    if found is None:
        raise HTTPException(404, f"There is no auction {name!r}.")
    return found


@router.get("/rights")
def list_rights(site: Here, user: Bearer, day: _Day | None = None) -> list[Right]:
    """Your party's rights from today on. With a day, all that it nominates on that day."""
    with site.reading() as step:
        return for_programs.rights(step, party_of(user), day)


@router.get("/schedules")
def list_schedules(site: Here, user: Bearer, day: _Day) -> list[ConfirmedSeries]:
    """Your party's series for a day, each as sent and as confirmed."""
    with site.reading() as step:
        return for_programs.confirmed_series(step.db, party_of(user), day)


@router.get("/invoices")
def list_invoices(site: Here, user: Bearer) -> list[Invoice]:
    """Your party's invoices and credit notes, in the order of their issue."""
    access.require(user, *roles.READS_MONEY)
    with site.reading() as step:
        return for_programs.invoices(step.db, party_of(user))


_Name = Annotated[str, Query(max_length=60, pattern=r"^[^\x00]*$")]


@router.get("/accepted", response_class=Response, responses={200: {"content": XML}})
def get_accepted(
    site: Here, user: Bearer, kind: Kind, document: _Name, receiver: _Name
) -> Response:
    """The revision in force of one of your party's documents, as it was sent.

    The header `Verdict` says whether it was accepted whole or partly.
    """
    with site.reading() as step:
        message = for_programs.last_accepted(step.db, party_of(user), kind, receiver, document)
        if message is None:
            raise HTTPException(404, "No such document of your party has been accepted.")
        refuse_if_withheld(step.db, user, message)
        content = messages.own_file(step.db, message)
    return Response(content, media_type="application/xml", headers={"Verdict": message.verdict})
