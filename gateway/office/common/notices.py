"""Telling a party something that no ENTSO-E document can say."""

from gateway.documents.messages import Document, Kind, Notice
from gateway.engine.step import Label
from gateway.market.time import day_of
from gateway.office.common.step import Step


def notify(
    step: Step, party: str, topic: str, subject: str, text: str, *, sealed_by: str | None = None
) -> None:
    document = Document(kind=Kind.NOTICE, notice=Notice(topic, subject, text))
    step.send(party, document, Label(day_of(step.at), "DOC", "NOT"), sealed_by=sealed_by)
