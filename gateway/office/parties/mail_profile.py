"""Recording how a party wants its mail."""

import re
from dataclasses import replace
from typing import Any

from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.office.parties.commands import SetMailProfile
from gateway.store.mail_profiles import MAIL_PROFILES, MailProfile
from gateway.store.parties import known


def set_mail_profile(step: Step, command: SetMailProfile) -> None:
    eic = known(step.db, command.eic).eic
    if command.content_type not in (None, "default") and not re.fullmatch(
        r"(application|text)/[a-z0-9][a-z0-9.+_-]{0,99}", str(command.content_type)
    ):
        raise Refusal(
            f"{command.content_type!r} is no content type for a document. "
            "Give one such as application/octet-stream or text/xml."
        )
    changes: dict[str, Any] = {}
    for name, value in command.model_dump(exclude={"eic"}, exclude_none=True).items():
        changes[name] = None if value == "default" else value
    before = MAIL_PROFILES.first(step.db, party=eic)
    if before:
        MAIL_PROFILES.remove(step.db, before)
    profile = replace(before or MailProfile(eic), **changes)
    if profile != MailProfile(eic):
        MAIL_PROFILES.add(step.db, profile)
