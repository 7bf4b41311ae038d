"""Which alerts are urgent: those that stop work, or that cannot wait for the next working day."""

from gateway.store.alerts import Alert

# An alert is urgent if its topic starts with one of these words.
_URGENT_TOPICS = (
    # The office itself
    "deadline",  # a deadline fails
    "overdue",  # a deadline is long overdue
    "clock",  # the clock has jumped, or gone back
    "outage",  # the office did not run over a gate
    "journal",  # it contradicts a signed head
    # Files cannot come or go
    "inbox",
    "mailbox",
    "gate",  # a gate waits for the mailbox, or has closed without it
    "collection",
    "delivery",
    "fallback",
    "bounce",
    # The market cannot wait
    "offer",  # an auction is due to open, and has no offer
    "limit",  # a direction is above its limit
    "firm",  # firm rights alone exceed a limit
)
# Most alerts about one message are not urgent, as any stranger can cause one. These are.
_URGENT_WORDS_ON_A_MESSAGE = ("was set aside after an internal error", "may have been on time")


def is_urgent(alert: Alert) -> bool:
    first_word = alert.topic.split()[0].removesuffix(":")
    if first_word == "message" and "is kept and not answered" not in alert.text:
        return any(words in alert.text for words in _URGENT_WORDS_ON_A_MESSAGE)
    return first_word in _URGENT_TOPICS
