"""The Transparency Platform's data items, and how a profile of MW is written in one."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Period, Series
from gateway.market.profile import Profile, resolution
from gateway.market.rulebook import Direction
from gateway.market.time import Interval
from gateway.office.common.step import Step

LONG_TERM, TOTAL = "A06", "A05"  # the contract types that stand for several horizons


class Item(Enum):
    """Each item's document type and business type."""

    NTC = "A61", "A27"
    OFFERED = "A31", "A31"
    REQUESTED = "A25", "A43"
    ALLOCATED = "A25", "B05"
    REVENUE = "A25", "B07"
    NOMINATED = "A26", "B08"
    ALREADY_ALLOCATED = "A26", "A29"
    EXCHANGES = "A09", "A06"

    def __init__(self, document_type: str, business_type: str) -> None:
        self.document_type, self.business_type = document_type, business_type


def series(
    step: Step, item: Item, direction: Direction, contract: str | None, periods: Sequence[Period]
) -> Series:
    """A series of an item. As on the platform, it lists only the points where a value changes."""
    out_area, in_area = step.rulebooks[direction.border].areas_of(direction)
    return Series(
        business=item.business_type,
        out_area=out_area,
        in_area=in_area,
        contract=contract,
        curve=codes.CURVE["changes_only"],
        periods=tuple(periods),
    )


def periods(mw: Profile, known: Profile) -> list[Period]:
    """A period for each stretch in which `known` is not 0. Between them, nothing is stated."""
    step = resolution([mw, known])
    found: list[Period] = []
    for start, end, _ in known.runs:
        found += curves.changes_only(mw, Interval(start, end), step)
    return found


def document(step: Step, item: Item, span: Interval, all_series: Sequence[Series]) -> Document:
    """An item's document, with its series numbered from 1."""
    return Document(
        kind=Kind.PUBLICATION,
        type=item.document_type,
        sender=step.settings.eic,
        sender_role=codes.ROLE["office"],
        created=step.at,
        interval=span,
        series=tuple(replace(each, id=str(n)) for n, each in enumerate(all_series, 1)),
    )
