"""Forms for how a party's files come and go.

Whoever sets these could read the party's sealed bids or act in its name. So they are an
administrator's, as logins are. Only public data is any operator's to send.
"""

import posixpath
from typing import Any, get_args

from gateway.channels import certificates
from gateway.channels.ssh_keys import read_public_keys
from gateway.documents.mapping import DIALECTS
from gateway.documents.sheets import cells
from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.office.parties.commands import SetEcpAddress, SetMailProfile, SetServer, UpdateParty
from gateway.office.parties.roles import Role
from gateway.office.transparency.commands import SetDataRecipient
from gateway.office.views import parties
from gateway.office.views.lookup import known_party
from gateway.service.sftp_connection import ensure_client_key
from gateway.web.blocks import choices
from gateway.web.desk.forms import fields, subjects
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.typed import Ask, Typed

CHANNELS = {
    "folder": "Its folder on the office's SFTP server",
    "mail": "Mail",
    "sftp": "Its own SFTP server",
    "ecp": "ECP",
}
_MAIL_CHOICES = {
    "signature": "Signature",
    "digest": "Hash function",
    "key_transport": "Key transport",
    "cipher": "Cipher",
}


def _delivery_fields(step: Step, eic: str) -> list[Ask]:
    party, others = parties.party(step.db, eic), fields.traders(step, but=eic)
    names = parties.names(step.db)
    clients = {each: f"It may send documents for {names[each]}" for each in party["acts_for"]}
    fallbacks = {"none": "None"} | CHANNELS
    return [
        Ask("channel", "Documents go by", options=CHANNELS, value=party["channel"]),
        Ask("fallback", "While that fails", options=fallbacks, value=party["fallback"] or "none"),
        Ask("email", "Mail address", value=party["email"] or "", optional=True),
        Ask("dialect", "Dialect of XML", options=choices(DIALECTS), value=party["dialect"]),
        fields.party("client", "Let it send documents for", others, none="Nobody else"),
        *fields.ticks("acts_for", clients, on=clients),
        fields.tick(
            "unsigned_mail",
            "Accept its mail without a signature, although anyone can forge a sender",
            on=party["unsigned_mail"],
        ),
    ]


def _delivery(typed: Typed) -> UpdateParty:
    changes: dict[str, Any] = {
        name: typed.choice(name)
        for name in ("channel", "fallback", "dialect")
        if typed.changed(name)
    }
    if typed.changed("email"):
        changes["email"] = typed.form["email"]
    if typed.changed("unsigned_mail"):
        changes["unsigned_mail"] = typed.ticked("unsigned_mail")
    client = typed.choice("client")
    if client or any(typed.changed(f.name) for f in typed.fields if f.name.startswith("acts_for.")):
        changes["acts_for"] = tuple(dict.fromkeys(filter(None, [*typed.ticks("acts_for"), client])))
    return UpdateParty(eic=typed.about, **changes)


DELIVERY = Action(
    key="set-channel",
    title="Choose its channel",
    explains="Record its own server or its ECP endpoint before you choose that channel.",
    cli=("party update",),
    role=Role.ADMINISTRATOR,
    on=subjects.PARTY,
    fields=_delivery_fields,
    command=_delivery,
    edits=True,
    submit="Save",
    done="The channel is saved.",
)


def _key_fields(step: Step, eic: str) -> list[Ask]:
    keys = parties.party(step.db, eic)["ssh_keys"]
    labels = {key[-16:]: f"Revoke the {key.split()[0]} key …{key[-16:]}" for key in keys}
    return [Ask("file", "New public key, a .pub file", "file"), *fields.ticks("revoke", labels)]


def _keys(typed: Typed) -> UpdateParty:
    revoked = typed.ticks("revoke")
    keys = [k for k in known_party(typed.step.db, typed.about).ssh_keys if k[-16:] not in revoked]
    if typed.has_file or not revoked:
        with typed.file() as path:
            keys += read_public_keys(path)
    return UpdateParty(eic=typed.about, ssh_keys=tuple(dict.fromkeys(keys)))


SSH_KEYS = Action(
    key="set-ssh-keys",
    title="Add or revoke an SSH key",
    explains="With these keys it logs in to the office's SFTP server.",
    cli=("party update",),
    role=Role.ADMINISTRATOR,
    on=subjects.PARTY,
    fields=_key_fields,
    command=_keys,
    submit="Save",
    done="The keys are saved.",
)


def _certificate_fields(step: Step, eic: str) -> list[Ask]:
    digests = parties.party(step.db, eic)["certificates"]
    labels = {each: f"Revoke the certificate whose SHA-256 begins {each[:16]}" for each in digests}
    return [Ask("file", "New certificate, PEM or DER", "file"), *fields.ticks("revoke", labels)]


def _certificates(typed: Typed) -> UpdateParty:
    db, revoked = typed.step.db, typed.ticks("revoke")
    digests = parties.party(db, typed.about)["certificates"]
    stored = zip(digests, known_party(db, typed.about).certificates, strict=True)
    kept = [certificate for digest, certificate in stored if digest not in revoked]
    if typed.has_file or not revoked:
        with typed.file() as path:
            kept.append(certificates.read(path))
    return UpdateParty(eic=typed.about, certificates=tuple(dict.fromkeys(kept)))


CERTIFICATES = Action(
    key="set-certificates",
    title="Add or revoke an S/MIME certificate",
    explains="Its signed mail counts by these certificates.",
    cli=("party update",),
    role=Role.ADMINISTRATOR,
    on=subjects.PARTY,
    fields=_certificate_fields,
    command=_certificates,
    submit="Save",
    done="The certificates are saved.",
)


def _stored(step: Step, eic: str, part: str) -> dict[str, Any]:
    return dict(next(iter(parties.party(step.db, eic)[part]), {}))


def _server_fields(step: Step, eic: str) -> list[Ask]:
    server = _stored(step, eic, "server")

    def folder(name: str, label: str) -> Ask:
        return Ask(name, label, value=server.get(name) or "", optional=True)

    key_hint = "Choose none to keep the present one." if server else "The office trusts no other."
    return [
        Ask("host", "Host", value=server.get("host", "")),
        Ask("port", "Port", value=str(server.get("port", 22))),
        Ask("user", "The office's user name", value=server.get("user", "")),
        folder("deliver_to", "Deliver to the folder"),
        folder("collect_from", "Collect from the folder"),
        Ask("file", "The server's public key", "file", hint=key_hint),
        fields.tick("direct", "The server forbids renaming files", on=server.get("direct", False)),
        *([fields.tick("remove", "Forget this server")] if server else []),
    ]


def _server(typed: Typed) -> SetServer:
    if typed.ticked("remove"):
        return SetServer(eic=typed.about)
    host_key = _stored(typed.step, typed.about, "server").get("host_key", "")
    if typed.has_file or not host_key:
        with typed.file() as path:
            host_key, *more = read_public_keys(path)
            if more:
                raise Refusal(f"{path} holds several keys. Keep the one that is to be pinned.")
    return SetServer(
        eic=typed.about,
        host=typed.text("host"),
        port=typed.read("port", lambda text: cells.whole("it", text, 65535)),
        user=typed.text("user"),
        host_key=host_key,
        deliver_to=typed.read("deliver_to", posixpath.normpath),
        collect_from=typed.read("collect_from", posixpath.normpath),
        direct=typed.ticked("direct"),
    )


SERVER = Action(
    key="set-server",
    title="Record its own SFTP server",
    explains="The office logs in there with a key of its own, which this page then shows.",
    cli=("party server",),
    role=Role.ADMINISTRATOR,
    on=subjects.PARTY,
    fields=_server_fields,
    command=_server,
    submit="Save",
    done="The server is saved.",
    afterwards=ensure_client_key,
)


def _ecp_fields(step: Step, eic: str) -> list[Ask]:
    endpoint = _stored(step, eic, "ecp")
    types, hint = " ".join(endpoint.get("message_types", ())), "Such as AUCTION ACK=AUCTION-ACK."
    return [
        Ask("code", "Code", hint="Empty for none.", value=endpoint.get("code", ""), optional=True),
        Ask("types", "Message types", hint=hint, value=types, optional=True),
    ]


ECP = Action(
    key="set-ecp",
    title="Record its ECP endpoint",
    explains="Whatever comes from this code counts as the party's.",
    cli=("party ecp",),
    role=Role.ADMINISTRATOR,
    on=subjects.PARTY,
    fields=_ecp_fields,
    command=lambda typed: SetEcpAddress(
        eic=typed.about, code=typed.text("code"), message_types=tuple(typed.form["types"].split())
    ),
    submit="Save",
    done="The endpoint is saved.",
)


def _mail_fields(step: Step, eic: str) -> list[Ask]:
    profile, asked = _stored(step, eic, "mail_profile"), []
    for name, label in _MAIL_CHOICES.items():
        allowed = get_args(get_args(SetMailProfile.model_fields[name].annotation)[0])
        options = choices(allowed) | {"default": "As for the whole office"}
        asked.append(Ask(name, label, options=options, value=profile.get(name) or "default"))
    content_type = profile.get("content_type") or ""
    return [
        *asked,
        Ask("content_type", "Type of the attachment", value=content_type, optional=True),
        fields.tick("gzip", "Compress each document", on=profile.get("gzip", False)),
    ]


MAIL = Action(
    key="set-mail-profile",
    title="Set how its mail is signed and encrypted",
    explains="This also holds for documents that are still waiting.",
    cli=("party mail",),
    role=Role.ADMINISTRATOR,
    on=subjects.PARTY,
    fields=_mail_fields,
    command=lambda typed: SetMailProfile(
        eic=typed.about,
        gzip=typed.ticked("gzip"),
        content_type=typed.read("content_type", str.lower) or "default",
        **{name: typed.choice(name) for name in _MAIL_CHOICES},
    ),
    submit="Save",
    done="The mail profile is saved.",
)
DATA_RECIPIENT = Action(
    key="set-data-recipient",
    title="Start or stop sending it the Transparency Platform's documents",
    explains="It gets each one as soon as its figures are published. It needs no admission.",
    cli=("party data-recipient",),
    role=Role.OPERATOR,
    on=subjects.PARTY,
    fields=(Ask("sending", "Sending", options={"start": "Start", "stop": "Stop"}),),
    command=lambda typed: SetDataRecipient(
        eic=typed.about, receives=typed.choice("sending") == "start"
    ),
    submit="Save",
    done="It is saved.",
)
