"""The rulebooks in force."""

from dataclasses import dataclass
from datetime import datetime

from gateway.config import rulebooks
from gateway.market.rulebook import Rulebook
from gateway.office.common.step import Step
from gateway.store import blobs, meta


@dataclass(frozen=True)
class InForce:
    """A rulebook with its text, the text's SHA-256, and the time of its adoption if known."""

    rules: Rulebook
    text: str
    digest: str
    since: datetime | None


def in_force(step: Step) -> list[InForce]:
    """The rulebooks that the office applies now."""
    found = []
    for text in step.settings.rulebooks:
        digest = blobs.digest(text.encode())
        adopted = meta.get(step.db, f"rulebook {digest}")
        # An office with a simulated clock is founded in 1970, which is no time worth showing.
        since = datetime.fromisoformat(adopted) if adopted and adopted > "1971" else None
        found.append(InForce(rulebooks.from_text(text), text, digest, since))
    return found
