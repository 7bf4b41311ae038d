"""Collecting the office's outgoing documents, and reading MW by slot from them."""

from datetime import datetime
from decimal import Decimal

from tests.simulation import times
from tests.support import files
from tests.support.replies import Reply

ZONES = {area: zone for zone, area in files.AREAS.items()} | {files.AREAS["EN"]: "DE"}
# The checks work out for themselves what these say: rights and authorisations.
UNREAD = ("RGT", "CUA")


class Document(Reply):
    def __init__(self, party, path):
        super().__init__(path.name, path.read_bytes())
        self.party = party
        self.at = datetime.fromisoformat(self["createdDateTime"])

    @property
    def day(self):
        """The first day of delivery."""
        return datetime.fromisoformat(self.name[:8]).date()


def collect(office, archive):
    """Move the new files out of every outbox, as partners do. Returns them, oldest first."""
    found = []
    for path in sorted(office.home.glob("outbox/*/[0-9]*")):
        if (
            path.suffix == ".xml"
            and path.name.split("_")[5] not in UNREAD
            and ".ubl" not in path.name
        ):
            found.append(Document(path.parent.name, path))
        path.rename(archive / path.name)
    return sorted(found, key=lambda document: (document.at, document.tag != "ACK"))


def direction_of(series):
    return f"{ZONES[series['out_Domain.mRID']]}-{ZONES[series['in_Domain.mRID']]}"


def by_slot(series, element="quantity"):
    """A series' values by slot. A point holds until the next one, or to the period's end."""
    values = {}
    for period in series.all("Period"):
        start, end = (
            times.slot_of(datetime.fromisoformat(period[f"timeInterval/{edge}"]))
            for edge in ("start", "end")
        )
        step = period["resolution"]
        width = int(step[2:-1]) // times.slot_minutes if step.startswith("PT") else end - start
        positions = map(int, period.texts("Point/position"))
        points = dict(zip(positions, period.texts(f"Point/{element}"), strict=False))
        value = Decimal(0)
        for slot in range(start, end):
            if (position := (slot - start) // width + 1) in points:
                value = Decimal(points[position])
            values[slot] = value
    return values


def nominations(netted_file):
    """The MW by slot of each holder and CAI in a netted file, without those that are all zero."""
    found = {}
    for series in netted_file.series:
        if series["businessType"] == "A03" and any((mw := by_slot(series)).values()):
            found[series["out_MarketParticipant.mRID"], series["marketAgreement.mRID"]] = mw
    return found
