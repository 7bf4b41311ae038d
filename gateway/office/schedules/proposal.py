"""A series of an incoming schedule, while it is being judged."""

from dataclasses import dataclass, replace

from gateway.documents.form import Examined
from gateway.market.findings import Code, Fault, Finding
from gateway.store.rights import Right
from gateway.store.schedules import Nomination


@dataclass(frozen=True)
class Proposal:
    """A series on one of our borders, as it would be stored."""

    examined: Examined
    nomination: Nomination
    right: Right | None
    changed: bool
    faults: list[Finding]

    @property
    def measurable(self) -> bool:
        """Whether it makes sense to hold its values against the right."""
        barriers = (Code.GATE, Code.NOT_ADMITTED)
        return not self.examined.faults and all(f.code not in barriers for f in self.faults)

    def with_faults(self, faults: list[Fault]) -> "Proposal":
        """The same series, with these faults added."""
        if not faults:
            return self
        findings = [self.examined.finding(*fault) for fault in faults]
        return replace(self, faults=[*self.faults, *findings])
