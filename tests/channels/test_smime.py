"""S/MIME in both directions, against `openssl cms`."""

import gzip
import re
import shutil
import subprocess
from datetime import UTC, datetime
from email import message_from_bytes, policy

import pytest

from tests.support.bank import alerts
from tests.support.files import A, B, bid
from tests.support.mail import BID, EARLY, certificate, mail, verdicts
from tests.support.replies import Reply

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
PSS, OAEP = "-keyopt rsa_padding_mode:pss", "-keyopt rsa_padding_mode:oaep"
OUR_KEY = '[[smime.keys]]\ncertificate = "{0}.crt"\nkey = "{0}.key"\n'


@pytest.fixture
def cms(office, imap):
    """Runs openssl in the office's folder. A must sign, with the certificate `a`."""
    certificate(office.home, "office")
    office.config.write_text(office.config.read_text() + "[smime]\n" + OUR_KEY.format("office"))
    office.do(
        "party", "update", A, "--no-unsigned-mail", "--certificate", certificate(office.home, "a")
    )

    def run(arguments, content):
        done = subprocess.run(
            ["openssl", "cms", *arguments.split()],
            input=content,
            cwd=office.home,
            capture_output=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def signed(cms, document=BID, by="a", options=""):
    return cms(f"-sign -signer {by}.crt -inkey {by}.key {options}", bytes(mail(document)))


def sent(imap, *contents, sender="anyone@example.com"):
    for content in contents:
        imap.receive(f"From: {sender}\n".encode() + content, EARLY)


def notes(office):
    return [
        office.json("message", "show", each["id"])["note"]
        for each in office.json("message", "list")
    ]


def test_every_way_of_signing_and_encrypting_is_read(office, imap, cms):
    certificate(office.home, "old-office")
    office.config.write_text(office.config.read_text() + OUR_KEY.format("old-office"))
    office.do(
        "party",
        "update",
        A,
        "--certificate",
        office.home / "a.crt",
        "--certificate",
        certificate(office.home, "ec"),
    )
    ways = [
        ("a", "", None),
        ("a", "-nodetach -stream -md sha512", None),
        ("a", f"{PSS} -nocerts -keyid", None),
        ("a", "-noattr -crlfeol", "-aes128 -recip office.crt"),
        ("ec", "-md sha384", f"-aes256 -stream -keyid -recip office.crt {OAEP}"),
        ("a", PSS, f"-aes-256-gcm -recip office.crt {OAEP} -keyopt rsa_oaep_md:sha256"),
        ("a", "-nodetach", "-aes-128-gcm -recip a.crt -recip old-office.crt"),
    ]
    for number, (by, options, encryption) in enumerate(ways):
        content = signed(cms, bid(A, name=f"B{number}"), by, options)
        sent(imap, cms(f"-encrypt {encryption}", content) if encryption else content)
    office.run()
    assert verdicts(office) == ["accepted"] * len(ways), notes(office)


def test_only_what_a_registered_certificate_has_signed_counts(office, imap, smtp, cms):
    certificate(office.home, "stranger")
    certificate(office.home, "lookalike", common_name="a")
    good = signed(cms)
    extra = f"Content-Type: application/xml\n\n{bid(A, name='ADDED')}\n".encode()
    boundary = re.search(rb'boundary="(.*?)"', good)[1]
    wrapped = (
        b'Content-Type: multipart/mixed; boundary="w"\n\n--w\n'
        + good
        + b"\n--w\n"
        + extra
        + b"--w--\n"
    )
    gcm = cms("-encrypt -aes-256-gcm -recip office.crt", good).splitlines(keepends=True)
    gcm[-9] = gcm[-10]
    cases = [
        (good.replace(b"Regards", b"Regardz"), "does not fit its content"),
        (signed(cms, by="lookalike"), "does not fit its content"),
        (signed(cms, by="stranger"), "registered for no party"),
        (signed(cms, options="-md sha1"), "uses sha1"),
        (wrapped, "proves nothing"),
        (cms("-encrypt -aes256 -recip office.crt", bytes(mail(BID))), "proves nothing"),
        (cms("-encrypt -aes256 -recip stranger.crt", good), "no key for"),
        (cms("-encrypt -des3 -recip office.crt", good), "AES in CBC or GCM"),
        (b"".join(gcm), "may have been altered"),
        (b"Content-Type: application/pkcs7-mime\n\nno cms", "cannot be read"),
    ]
    sent(imap, *(content for content, _ in cases), sender="desk@example.com")
    office.run()
    assert set(verdicts(office)) == {"unknown-sender"}
    cases.insert(4, cases[4])  # that mail has two attachments
    for note, (_, words) in zip(notes(office), cases, strict=True):
        assert words in note
    assert len(smtp.accepted) == 1  # the specification

    sent(
        imap,
        good.replace(
            b"--" + boundary + b"--", b"--" + boundary + b"\n" + extra + b"--" + boundary + b"--"
        ),
    )
    sent(imap, signed(cms, bid(B)))
    office.run()
    assert [(m["verdict"], m["codes"][:1]) for m in office.json("message", "list")[11:]] == [
        ("accepted", []),
        ("rejected", ["A78"]),
    ]


@pytest.mark.parametrize(
    ("settings", "algorithms"),
    [
        ("", ("rsassaPss", "rsaesOaep", "aes-256-cbc")),
        ('cipher = "aes-gcm"', ("rsassaPss", "rsaesOaep", "aes-256-gcm")),
        (
            'signature = "rsa-pkcs1"\nkey_transport = "rsa-pkcs1"',
            ("rsaEncryption",) * 2 + ("aes-256-cbc",),
        ),
    ],
    ids=range(3),
)
def test_what_the_office_sends_is_signed_and_encrypted(office, smtp, cms, settings, algorithms):
    office.edit(office.config, "[smime]\n", f"[smime]\n{settings}\n")
    office.run()
    (envelope,) = smtp.accepted
    inner = cms("-decrypt -recip a.crt -inkey a.key", envelope.content)
    body = cms("-verify -CAfile office.crt -purpose any", inner)
    (attachment,) = message_from_bytes(body, policy=policy.default).iter_attachments()
    assert Reply(attachment.get_filename(), attachment.get_content()).tag == "SPC"
    signature, outer = (cms("-cmsout -print", each).decode() for each in (inner, envelope.content))
    assert algorithms[0] in signature.partition("signatureAlgorithm")[2]
    assert all(name in outer for name in algorithms[1:])


def test_certificates_overlap_during_a_change_and_their_end_is_announced(office, imap, smtp, cms):
    old, new = certificate(office.home, "old", "2027-03-01"), office.home / "a.crt"
    office.do("party", "update", A, "--certificate", old)
    office.run()
    assert f"No S/MIME certificate of {A} is valid after 2027-03-01" in alerts(office)
    assert "belongs to" in office.refused("party", "update", B, "--certificate", old)
    assert "private key" in office.refused(
        "party", "update", B, "--certificate", old.with_suffix(".key")
    )
    office.do("party", "update", A, "--certificate", old, "--certificate", new)
    sent(imap, signed(cms, by="old"), signed(cms, bid(A, name="NEW")))
    office.run()
    assert (verdicts(office), alerts(office)) == (["accepted"] * 2, "")
    for name in ("old", "a"):
        assert b"_ACK_" in cms(
            f"-decrypt -recip {name}.crt -inkey {name}.key", smtp.accepted[-1].content
        )

    office.do("party", "update", A, "--certificate", old)
    office.run("2027-02-28T12:00")
    count, late = len(smtp.accepted), EARLY.replace(month=3, day=2)
    imap.receive(signed(cms, bid(A, name="LATE"), "old"), late)
    office.drop(A, "an answer that must not go in the clear")
    office.run("2027-03-02T12:00")
    assert any("holds from 2020-01-01 to 2027-03-01" in str(note) for note in notes(office))
    assert (len(smtp.accepted), "none of its certificates is valid" in alerts(office)) == (
        count,
        True,
    )


def test_mail_waits_while_the_offices_key_cannot_be_read(office, imap, cms):
    key = office.home / "office.key"
    subprocess.run(
        ["openssl", "pkey", "-in", key, "-out", f"{key}2", "-aes256", "-passout", "pass:hunter2"],
        check=True,
    )
    office.edit(office.config, '"office.key"', '"office.key2"\npassword_file = "password"')
    (office.home / "password").write_text("hunter3\n")
    sent(imap, cms("-encrypt -aes256 -recip office.crt", signed(cms)))
    error = office.run().err
    assert ("password is wrong" in error, "hunter" in error, verdicts(office)) == (True, False, [])
    (office.home / "password").write_text("hunter2\r\n")
    office.run()
    assert verdicts(office) == ["accepted"]


def test_the_chain_is_sent_so_that_a_partner_needs_only_the_root(office, imap, smtp, cms):
    issuer = ""
    for name in ("root", "issuing", "office"):
        key = certificate(office.home, name).with_suffix(".key")
        is_ca = str(name != "office").upper()
        command = f"openssl req -x509 -key {key} -subj /CN={name} -days 36500 {issuer} -out "
        command += f"{name}.crt -addext basicConstraints=critical,CA:{is_ca}"
        subprocess.run(command.split(), cwd=office.home, check=True, capture_output=True)
        issuer = f"-CA {name}.crt -CAkey {name}.key"
    chain = [(office.home / f"{name}.crt").read_text() for name in ("issuing", "office")]
    (office.home / "office.crt").write_text("".join(chain))
    office.run(f"{max(2027, datetime.now(UTC).year + 1)}-02-09T00:00")  # when they are valid
    opened = cms("-decrypt -inkey a.key", smtp.accepted[0].content)
    assert b"_SPC_" in cms("-verify -CAfile root.crt", opened)


def test_a_party_gets_its_mail_in_its_own_profile(office, imap, smtp, cms):
    assert "no content type" in office.refused("party", "mail", A, "--content-type", "xml")
    algorithms = "--signature rsa-pkcs1 --digest sha512 --key-transport rsa-pkcs1"
    office.do("party", "mail", A, *algorithms.split(), "--cipher", "aes-128-cbc")
    office.do("party", "mail", A, "--gzip", "--content-type", "application/octet-stream")
    assert office.json("party", "show", A)["mail_profile"][0]["digest"] == "sha512"
    office.run()
    sealed = smtp.accepted[0].content
    opened = cms("-decrypt -inkey a.key", sealed)
    structure = cms("-cmsout -print", sealed) + cms("-cmsout -print", opened)
    names = (b"aes-128-cbc", b"sha512", b"rsaesOaep", b"rsassaPss")
    assert [name in structure for name in names] == [True, True, False, False]
    body = message_from_bytes(cms("-verify -CAfile office.crt", opened), policy=policy.default)
    (attached,) = body.iter_attachments()
    name, content = attached.get_filename(), gzip.decompress(attached.get_content())
    assert (attached.get_content_type(), name[-7:]) == ("application/octet-stream", ".xml.gz")
    assert Reply(name.removesuffix(".gz"), content).tag == "SPC"
