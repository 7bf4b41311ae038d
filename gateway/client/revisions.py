"""The revision of a document, and the versions of its series, from the one accepted before."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from gateway.client.errors import InvalidInput
from gateway.client.reading import message_in
from gateway.documents import conversion
from gateway.documents.dialects import meaning
from gateway.documents.messages import Document, Kind, Series
from gateway.errors import Refusal


def to_xml(document: Document, dialect: str) -> bytes:
    """A document's bytes. They are read back, and must be valid and mean the same."""
    try:
        return conversion.to_xml("The document", document, dialect, datetime.now(UTC))
    except Refusal as refusal:
        raise InvalidInput(str(refusal)) from None


def following(document: Document, previous: Document, dialect: str, *, anew: bool) -> Document:
    """The document as the next revision of `previous`.

    If it says the same, it keeps the revision, and the office takes it as a repetition without a
    second effect. With `anew` it gets the next revision even then.
    """
    about = (document.kind, document.receiver, document.interval)
    if about != (previous.kind, previous.receiver, previous.interval):
        raise InvalidInput(
            f"The {previous.kind} document {previous.id} is for another receiver or time. "
            "Give this one another id."
        )
    same = replace(document, id=previous.id, revision=previous.revision)
    if document.kind is Kind.SCHEDULE:
        same = replace(same, series=_under_earlier_ids(document.series, previous))
    same = message_in(to_xml(same, dialect))
    if meaning(same) == meaning(previous) and not anew:
        return same

    revision = (previous.revision or 1) + 1
    series = []
    for each in same.series:
        changed = each.version is not None and not _is_unchanged(each, previous)
        series.append(replace(each, version=revision) if changed else each)
    return replace(same, revision=revision, series=tuple(series))


def with_earlier_series(schedule: Document, earlier: Sequence[Series]) -> Document:
    """The schedule, and also those earlier series for which it has no new values."""
    new = {_flow(each): each for each in schedule.series}
    series = [new.pop(_flow(each), each) for each in earlier]
    return replace(schedule, series=(*series, *new.values()))


def _flow(series: Series) -> tuple[str | None, ...]:
    """What makes two series of a schedule the same series."""
    return series.cai, series.out_area, series.in_area, series.out_party, series.in_party


def _under_earlier_ids(series: Sequence[Series], previous: Document) -> tuple[Series, ...]:
    """Each series with the id, version and codes that it had. A new one takes an unused id."""
    earlier = {_flow(each): each for each in previous.series}
    used = {each.id for each in previous.series}
    named = []
    for each in series:
        before = earlier.pop(_flow(each), None)
        if before:
            named.append(replace(before, curve=each.curve, periods=each.periods))
            continue
        name, number = each.id, 0
        while name in used:
            number += 1
            name = f"S{number}"
        used.add(name)
        named.append(replace(each, id=name, version=1))
    return tuple(named)


def _is_unchanged(series: Series, previous: Document) -> bool:
    earlier = tuple(each for each in previous.series if each.id == series.id)
    return meaning(replace(previous, series=(series,))) == meaning(
        replace(previous, series=earlier)
    )
