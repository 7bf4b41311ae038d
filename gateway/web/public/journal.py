"""The signed heads of the journal, for anyone to keep."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Request, Response

from gateway.office.views import heads
from gateway.web import listing
from gateway.web.blocks import Block, Link, Source, Table
from gateway.web.pages import Page, download, href, render, window
from gateway.web.site import Here

router = APIRouter()
_LEAD = (
    "Each day the office signs the last hash of its journal, which covers all that came before. "
    "Keep a head, and you can prove it if the past is changed. An auction's page has the head at "
    "its gate."
)


@router.get("/journal")
def daily_heads(request: Request, site: Here) -> Response:
    rows = window(request)
    with site.reading() as step:
        found = heads.daily(step.db, rows)
    records = [
        {
            "Signed": each["signed"],
            "Entry": each["entry"],
            "Hash": each["hash"],
            "File": Link("Download", href("/journal", each["id"])),
        }
        for each in found
    ]
    blocks: list[Block] = [Table("Daily heads", "heads", records, "None is signed yet.", rows)]
    if keys := dict.fromkeys(each["key"] for each in found if each["key"]):
        note = "This is also the host key of the office's SFTP server."
        blocks.append(Source("Signed with", "\n".join(keys), note=note))
    return render(request, Page("Journal", blocks, _LEAD))


@router.get("/journal/{number}")
def head(site: Here, number: Annotated[int, Path(ge=1, lt=2**31)]) -> Response:
    with site.reading() as step:
        found = heads.numbered(step.db, number)
    if found is None:
        raise HTTPException(404, "There is no such head.")
    return download(f"head-{found.entry}.txt", found.text.encode(), "text/plain")


@router.get("/auctions/{name}/head")
def head_at_gate(site: Here, name: str) -> Response:
    with site.reading() as step:
        text = heads.at_gate(step.db, listing.auction_named(step, name).id)
    if not text:
        raise HTTPException(404, "No head is signed for this auction yet.")
    return download(f"{name}-head.txt", text.encode(), "text/plain")
