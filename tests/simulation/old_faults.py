"""Faults that the product once had. Each can be put back, to show that a check notices it."""

from dataclasses import replace

from gateway.documents.messages import Kind
from gateway.office.auctions import room
from gateway.office.curtailment import corrected_cause, revocation
from gateway.office.handlers import HANDLERS
from gateway.office.settlement import default_reversal, evidence


def sell_what_is_curtailed(patch):
    """Standing limits do not cap a long-term offer."""
    patch.setattr(room, "reductions", lambda *_: ())


def default_without_evidence(patch):
    """A default does not wait for the bank, and a payment dated in time does not undo it."""
    patch.setattr(evidence, "is_reported", lambda *_: True)
    patch.setattr(default_reversal, "needed_to_undo", lambda *_: None)


def keep_revoked_cuts(patch):
    """The MW that a mistyped order has cut are gone for good."""
    patch.setattr(revocation, "undo_cuts", lambda *_: [])


def ignore_corrected_causes(patch):
    """A corrected cause is accepted, and leaves the compensation as it was."""
    patch.setattr(corrected_cause, "rebook", lambda *_: [])


def ignore_resent_schedules(patch):
    """The last valid schedule, sent again after an overrun, is called in force but is not."""
    handler = replace(HANDLERS.documents[Kind.SCHEDULE], on_resend=None)
    patch.setitem(HANDLERS.documents, Kind.SCHEDULE, handler)


OLD_FAULTS = {
    each.__name__: each
    for each in (
        sell_what_is_curtailed,
        default_without_evidence,
        keep_revoked_cuts,
        ignore_corrected_causes,
        ignore_resent_schedules,
    )
}
