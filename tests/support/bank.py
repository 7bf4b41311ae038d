"""A bank's files, written from templates, and an office's books as its accountant sees them."""

import io
import zipfile
from decimal import Decimal
from importlib.resources import files

from lxml import etree

from tests.support import oracle
from tests.support.files import APG, ELES

ACCOUNTS = {APG: "AT049999900000000001", ELES: "SI67999990000000001"}
PARTY_IBAN = "AT749999900000000002"
ISO = oracle.SHARED / "standards" / "iso20022"
PAYEES = f"""
[[payee]]
tso = "{APG}"
name = "Example Grid AG"
address = ["Musterstraße 1", "1010 Wien", "Austria"]
vat_id = "ATU12345675"
iban = "{ACCOUNTS[APG]}"
bic = "EXAMATWW"
creditor_id = "AT61ZZZ01234567890"

[[payee]]
tso = "{ELES}"
iban = "{ACCOUNTS[ELES]}"
"""
# The hours of each month of 2027
HOURS = [744, 672, 743, 720, 744, 720, 744, 744, 720, 745, 720, 744]


def with_accounts(office):
    office.config.write_text(office.config.read_text() + PAYEES)
    return office


def assert_official(content):
    root = etree.fromstring(content)
    namespace = etree.QName(root).namespace
    if "pain.001" in namespace:  # the library sepaxml carries these schemas
        oracle.schema(files("sepaxml") / "schemas", namespace).assertValid(root)
    elif ISO.is_dir():
        oracle.schema(ISO, namespace).assertValid(root)


def _sum(amount, currency="EUR"):
    side = "DBIT" if str(amount).startswith("-") else "CRDT"
    return f'<Amt Ccy="{currency}">{str(amount).lstrip("-")}</Amt><CdtDbtInd>{side}</CdtDbtInd>'


def transfer(text="", amount=None, end_to_end="NOTPROVIDED", returned=False, name="A payer"):
    part = f'<AmtDtls><TxAmt><Amt Ccy="EUR">{amount}</Amt></TxAmt></AmtDtls>' if amount else ""
    lines = "".join(f"<Ustrd>{line}</Ustrd>" for line in text.splitlines())
    return (
        f"<TxDtls><Refs><EndToEndId>{end_to_end}</EndToEndId></Refs>{part}"
        f"<RltdPties><Dbtr><Pty><Nm>{name}</Nm></Pty></Dbtr></RltdPties><RmtInf>{lines}</RmtInf>"
        + ("<RtrInf><Rsn><Cd>AM04</Cd></Rsn></RtrInf>" if returned else "")
        + "</TxDtls>"
    )


def entry(amount, day, *transfers, ref=None, status="BOOK", currency="EUR", batch=None):
    reference = f"<AcctSvcrRef>{ref}</AcctSvcrRef>" if ref else ""
    block = f"<Btch><PmtInfId>{batch}</PmtInfId></Btch>" if batch else ""
    return (
        f"<Ntry>{_sum(amount, currency)}<Sts><Cd>{status}</Cd></Sts>"
        f"<BookgDt><Dt>{day}</Dt></BookgDt>{reference}<BkTxCd/>"
        f"<NtryDtls>{block}{''.join(transfers)}</NtryDtls></Ntry>\n"
    )


def camt(*entries, name="S1", kind="053", version="08", iban=ACCOUNTS[APG], closing=None, page=""):
    """It is held against the official schema. Without `closing`, the balances are right.

    `page` is like "1/2". A camt.052 is a camt.053 under other names.
    """
    if kind == "052":
        text = camt(*entries, name=name, version=version, iban=iban, closing=closing, page=page)
        text = text.replace("BkToCstmrStmt", "BkToCstmrAcctRpt").replace("Stmt>", "Rpt>")
        return text.replace("camt.053", "camt.052").replace("CLBD", "ITBD")
    if page:
        number, pages = page.split("/")
        last = str(number == pages).lower()
        page = f"<MsgPgntn><PgNb>{number}</PgNb><LastPgInd>{last}</LastPgInd></MsgPgntn>"
    body = "".join(entries)
    if closing is None:
        listed = etree.fromstring(f"<x>{body}</x>")
        closing = sum(
            Decimal(each.findtext("Amt")) * (1 if each.findtext("CdtDbtInd") == "CRDT" else -1)
            for each in listed
            if each.findtext("Sts/Cd") == "BOOK"
        )
    balances = "".join(
        f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp>{_sum(amount)}"
        "<Dt><Dt>2027-01-01</Dt></Dt></Bal>"
        for code, amount in (("OPBD", 0), ("CLBD", closing))
    )
    root, part = ("BkToCstmrStmt", "Stmt") if kind == "053" else ("BkToCstmrDbtCdtNtfctn", "Ntfctn")
    if version == "02":
        for old in ("<Pty>", "</Pty>"):
            body = body.replace(old, "")
        body = body.replace("<Sts><Cd>", "<Sts>").replace("</Cd></Sts>", "</Sts>")
    created = "<CreDtTm>2027-01-01T06:00:00</CreDtTm>"
    text = f"""<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.{kind}.001.{version}"><{root}>
<GrpHdr><MsgId>M-{name}</MsgId>{created}{page}</GrpHdr>
<{part}><Id>{name}</Id>{created}<Acct><Id><IBAN>{iban}</IBAN></Id></Acct>
{balances if kind == "053" else ""}
{body}</{part}></{root}></Document>"""
    assert_official(text.encode())
    return text


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def saved(office, text):
    path = office.home / "statement.xml"
    path.write_text(text)
    return path


def load(office, *entries, now=None, **header):
    """The counts that are not 0."""
    if now:
        office.run(now)
    counts = office.json("bank", "import", saved(office, camt(*entries, **header)))
    return {name: count for name, count in counts.items() if count}


def papers(office, *keys, party=None):
    found = office.json("invoice", "list", *(["--party", party] if party else []))
    return [tuple(each[key] for key in keys) if keys[1:] else each[keys[0]] for each in found]


def balances(office, payee=APG):
    """The accounts that are not 0; a debit is positive."""
    rows = office.json("report", "trial-balance", "--payee", payee)
    return {row["account"]: row["closing"] for row in rows if row["closing"] != "0.00"}


def standing(office, party):
    return office.json("party", "show", party)["borders"][0]["standing"]


def told(office, party, topic):
    """The texts of the party's new notices on this topic."""
    notices = office.news(party).tagged("NOT")
    return [each["Details/text"] for each in notices if each["Details/topic"] == topic]


def alerts(office):
    return " ".join(each["text"] for each in office.json("alert", "list"))
