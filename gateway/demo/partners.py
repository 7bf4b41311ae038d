"""The other side of the demo: partners who write documents, send them and read the replies."""

import io
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import paramiko

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Point, Reason, Series, Status
from gateway.documents.read import read
from gateway.documents.write import write
from gateway.market.findings import Code
from gateway.market.profile import Profile
from gateway.market.time import HOUR, DeliveryPeriod, Interval

Areas = tuple[str, str]


def bids(
    auction: str, revision: int, period: str, areas: Areas, lots: Sequence[tuple[int, str]]
) -> Document:
    delivery = DeliveryPeriod.parse(period)
    positions = range(1, len(delivery.slots()) + 1)
    series = tuple(
        Series(
            id=f"B{number}",
            auction=auction,
            business=codes.BUSINESS["bid"],
            out_area=areas[0],
            in_area=areas[1],
            currency="EUR",
            price_unit=codes.UNIT["MWh"],
            periods=curves.by_slot(
                delivery, [Point(n, Decimal(mw), Decimal(price)) for n in positions]
            ),
        )
        for number, (mw, price) in enumerate(lots, 1)
    )
    return Document(
        kind=Kind.BID,
        id=f"BID-{auction}",
        revision=revision,
        type=codes.DOCUMENT["bid"],
        sender_role=codes.ROLE["trader"],
        subject_role=codes.ROLE["trader"],
        interval=delivery.interval,
        domain=areas[0],
        series=series,
    )


def schedule(day: date, revision: int, lines: Sequence[tuple[Areas, str | None, int]]) -> Document:
    """Each line is a CAI, or None for a netted programme, with its MW for the whole day."""
    span = Interval.of_day(day)
    series = tuple(
        Series(
            id=f"S{number}",
            version=revision,
            business=codes.BUSINESS["nomination" if cai else "programme"],
            aggregation=codes.AGGREGATION["agreement" if cai else "party"],
            out_area=areas[0],
            in_area=areas[1],
            cai=cai,
            periods=curves.every_point(Profile.over([span], [mw]), span, HOUR),
        )
        for number, (areas, cai, mw) in enumerate(lines, 1)
    )
    return Document(
        kind=Kind.SCHEDULE,
        id=f"TPS-{day}",
        revision=revision,
        type=codes.DOCUMENT["schedule"],
        process=codes.PROCESS["schedule_day"],
        sender_role=codes.ROLE["balance_group"],
        interval=span,
        domain=series[0].out_area,
        series=series,
    )


def trade(
    kind: str, areas: Areas, cai: str, holder: str, to: str | None, span: Interval, mw: int
) -> Document:
    """A transfer `to` another party, or else a resale into the daily auctions."""
    series = Series(
        id="T1",
        business=codes.BUSINESS["transfer" if to else "resale"],
        out_area=areas[0],
        in_area=areas[1],
        holder=holder,
        transferee=to,
        cai=cai,
        contract=codes.CONTRACT["monthly"],
        periods=curves.every_point(Profile.over([span], [mw]), span, HOUR),
    )
    return Document(
        kind=Kind.RIGHTS,
        id=kind.upper(),
        revision=1,
        type=codes.DOCUMENT[kind],
        sender_role=codes.ROLE["trader"],
        interval=span,
        domain=areas[0],
        status=Status(codes.STATUS["final"]),
        series=(series,),
    )


def capacity(areas: Areas, span: Interval, mw: int, cause: Code | None = None) -> Document:
    """An NTC or, with a cause, a curtailment order."""
    series = Series(
        id="LIMIT",
        business=codes.BUSINESS["net_transfer_capacity"],
        out_area=areas[0],
        in_area=areas[1],
        periods=curves.every_point(Profile.over([span], [mw]), span, HOUR),
    )
    return Document(
        kind=Kind.CAPACITY,
        id="CURTAILMENT-1" if cause else "NTC-1",
        revision=1,
        type=codes.DOCUMENT["capacity"],
        process=codes.PROCESS["allocation"],
        sender_role=codes.ROLE["tso"],
        interval=span,
        domain=areas[0],
        series=(series,),
        reasons=(Reason(cause),) if cause else (),
    )


def addressed(document: Document, sender: str, receiver: str, now: datetime) -> bytes:
    return write(
        replace(
            document,
            sender=sender,
            subject=sender if document.subject_role else None,
            receiver=receiver,
            receiver_role=codes.ROLE["tso" if document.kind is Kind.SCHEDULE else "office"],
            created=now,
        )
    )


def upload(port: int, host_key: Path, user: str, key: Path, name: str, content: bytes) -> None:
    with paramiko.Transport(("127.0.0.1", port)) as transport:
        transport.connect(
            hostkey=paramiko.Ed25519Key.from_private_key_file(str(host_key)),
            username=user,
            pkey=paramiko.Ed25519Key.from_private_key_file(str(key)),
        )
        client = transport.open_sftp_client()
        assert client is not None, "the server offers SFTP"
        client.putfo(io.BytesIO(content), f"inbox/{name}")


def documents_in(paths: Sequence[Path]) -> list[Document]:
    readings = (read(path.read_bytes()) for path in paths)
    return [reading.document for reading in readings if reading.document]
