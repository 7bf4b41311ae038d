"""Telling a party something that no ENTSO-E document can say."""

from gateway.documents.messages import Document, Kind, Notice
from gateway.engine.step import Label
from gateway.market.time import day_of
from gateway.office.common.step import Step


def notify(
    step: Step, party: str, topic: str, subject: str, text: str, *, sealed_by: str | None = None
) -> None:
    """Send a party a notice in plain words.

    `topic` is a keyword for its software, such as "above-limit", and `subject` names the auction,
    right or invoice. `sealed_by` names an auction until whose gate the operator may not read it.
    """
    document = Document(kind=Kind.NOTICE, notice=Notice(topic, subject, text))
    step.send(party, document, Label(day_of(step.at), "DOC", "NOT"), sealed_by=sealed_by)
