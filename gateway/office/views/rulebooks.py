"""The rulebooks in force."""

from dataclasses import dataclass
from datetime import date, datetime

from gateway.config import rulebooks
from gateway.market.rulebook import Rulebook
from gateway.office.common.step import Step
from gateway.store import blobs, meta


@dataclass(frozen=True)
class InForce:
    """A rulebook with its text, the text's SHA-256, and the time of its adoption if known.

    `key` is its name, with its first day if an earlier version has that name too.
    """

    key: str
    rules: Rulebook
    text: str
    digest: str
    since: datetime | None


def in_force(step: Step) -> list[InForce]:
    """The rulebooks that the office applies, with the earlier and the announced versions."""
    found: list[InForce] = []
    for text in sorted(
        step.settings.rulebooks, key=lambda text: rulebooks.from_text(text).valid_from or date.min
    ):
        rules = rulebooks.from_text(text)
        is_taken = any(each.key == rules.name for each in found)
        key = f"{rules.name}-from-{rules.valid_from}" if is_taken else rules.name
        digest = blobs.digest(text.encode())
        adopted = meta.get(step.db, f"rulebook {digest}")
        # An office with a simulated clock is founded in 1970, which is no time worth showing.
        since = datetime.fromisoformat(adopted) if adopted and adopted > "1971" else None
        found.append(InForce(key, rules, text, digest, since))
    return found
