"""Posting and collecting documents with an API token."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Annotated

import anyio
from fastapi import APIRouter, Depends, HTTPException, Path, Query, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel

from gateway.office.parties import logins, roles
from gateway.office.views import messages, outbox, readable
from gateway.office.views.types import Connection, Message, Outgoing, User, Verdict
from gateway.web import access, guard
from gateway.web.pages import download
from gateway.web.site import Here, Site

router = APIRouter(prefix="/api/v1", tags=["Documents"])
Number = Annotated[int, Path(ge=1, lt=2**31)]
XML = {"application/xml": {"schema": {"type": "string", "format": "binary"}}}
_SECONDS_BETWEEN_LOOKS = 0.25
_MOST_WAITING = 8
_waiting: Counter[str] = Counter()  # only the event loop's thread changes it
_Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


class Document(BaseModel):
    """`number` counts the documents for your party, without gaps."""

    number: int
    name: str
    kind: str
    created: datetime
    sha256: str


class Fault(BaseModel):
    code: str
    text: str
    line: int | None


class Receipt(BaseModel):
    message: int
    name: str
    received: datetime
    verdict: Verdict
    note: str | None
    errors: list[Fault]
    replies: list[Document]


def _bearer(site: Here, credentials: _Credentials) -> User:
    with site.runner.database.reading() as db:
        user = logins.bearer_of(db, credentials.credentials) if credentials else None
    if user is None or user.party is None:
        text = "Send a valid token as `Authorization: Bearer`."
        raise HTTPException(401, text, {"WWW-Authenticate": "Bearer"})
    return user


Bearer = Annotated[User, Depends(_bearer)]


async def _body(request: Request, site: Here, user: Bearer) -> bytes:
    access.require(user, *roles.SENDS)
    guard.allow(request, site.runner.config.file.documents.max_bytes)
    return await request.body()


def listed(each: Outgoing) -> Document:
    return Document(
        number=each.number, name=each.name, kind=each.kind, created=each.created_at, sha256=each.sha
    )


def party_of(user: User) -> str:
    assert user.party is not None, "only a party's login has a token"
    return user.party


def refuse_if_withheld(db: Connection, user: User, own: Message | Outgoing) -> None:
    """Refuse a party's own message or document to a login or token whose roles may not read it."""
    if isinstance(own, Message):
        allowed = readable.may_read_message(db, user, own)
    else:
        allowed = readable.may_read_document(db, user, own)
    if not allowed:
        raise HTTPException(403, "This may state a bid or an amount that your roles may not read.")


def _receipt(db: Connection, message: Message) -> Receipt:
    return Receipt(
        message=message.id,
        name=message.name,
        received=message.received_at,
        verdict=Verdict(message.verdict),
        note=message.note,
        errors=[Fault(code=f.code, text=str(f), line=f.line) for f in message.findings],
        replies=list(map(listed, outbox.replies_to_sender(db, message))),
    )


@router.post("/documents", openapi_extra={"requestBody": {"required": True, "content": XML}})
def send_document(
    site: Here,
    user: Bearer,
    content: Annotated[bytes, Depends(_body)],
    response: Response,
    name: Annotated[str, Query(max_length=255)] = "document.xml",
) -> list[Receipt]:
    """The body is the file. There is a receipt for it, or for each file of an archive.

    With 200 each has its verdict. With 202 it is stored and on time, but still pending.
    """
    received = site.submit(user, "api", name, content)
    response.status_code = 202 if received[-1].verdict == Verdict.PENDING else 200
    with site.runner.database.reading() as db:
        return [_receipt(db, message) for message in received]


@router.get("/messages/{number}")
def get_receipt(site: Here, user: Bearer, number: Number) -> Receipt:
    """The present verdict on a file that your party sent."""
    with site.runner.database.reading() as db:
        message = messages.own_message(db, party_of(user), number)
        if message is None:
            raise HTTPException(404, "Your party has sent no such message.")
        refuse_if_withheld(db, user, message)
        return _receipt(db, message)


@router.get("/documents")
async def list_documents(
    site: Here,
    user: Bearer,
    after: Annotated[int, Query(ge=0, lt=2**31)] = 0,
    wait: Annotated[float, Query(ge=0, le=60)] = 0,
) -> list[Document]:
    """Up to 500 documents for your party, oldest first. Ask again `after` the last.

    If there is none, it waits up to `wait` seconds for the next. Those that the token's roles may
    not read are left out.
    """
    limit = time.monotonic() + wait
    with _place_to_wait(party_of(user)) as may_wait:
        while True:  # between two looks, a waiting request holds no thread
            found, after = await anyio.to_thread.run_sync(_documents_after, site, user, after)
            if found or time.monotonic() >= limit or site.runner.stopping.is_set():
                return found
            if not may_wait:
                raise HTTPException(429, "Too many of your party's requests are waiting.")
            await anyio.sleep(_SECONDS_BETWEEN_LOOKS)


@contextmanager
def _place_to_wait(party: str) -> Iterator[bool]:
    """Whether one more request of this party may wait for a document."""
    _waiting[party] += 1
    try:
        yield _waiting[party] <= _MOST_WAITING
    finally:
        _waiting[party] -= 1


def _documents_after(site: Site, user: User, after: int) -> tuple[list[Document], int]:
    """The next documents that a user may read, and the last number that was looked at."""
    with site.runner.database.reading() as db:
        while found := outbox.of_party_after(db, party_of(user), after, 500):
            shown = [each for each in found if readable.may_read_document(db, user, each)]
            after = found[-1].number
            if shown:
                return [listed(each) for each in shown], after
    return [], after


@router.get("/documents/{number}", response_class=Response, responses={200: {"content": XML}})
def get_document(site: Here, user: Bearer, number: Number) -> Response:
    """The same bytes as by any other channel."""
    with site.runner.database.reading() as db:
        for outgoing in outbox.of_party_after(db, party_of(user), number - 1, 1):
            refuse_if_withheld(db, user, outgoing)
        found = outbox.own_file(db, party_of(user), number)
    if found is None:
        raise HTTPException(404, "Your party has no such document.")
    name, content = found
    return download(name, content, "application/xml")
