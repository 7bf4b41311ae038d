"""A bank's files, written from templates, and an office's books as its accountant sees them."""

from decimal import Decimal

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
    if ISO.is_dir():
        root = etree.fromstring(content)
        oracle.schema(ISO, etree.QName(root).namespace).assertValid(root)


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


def camt(*entries, name="S1", kind="053", version="08", iban=ACCOUNTS[APG], closing=None):
    """It is held against the official schema. Without `closing`, the balances are right."""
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
<GrpHdr><MsgId>M-{name}</MsgId>{created}</GrpHdr>
<{part}><Id>{name}</Id>{created}<Acct><Id><IBAN>{iban}</IBAN></Id></Acct>
{balances if kind == "053" else ""}
{body}</{part}></{root}></Document>"""
    assert_official(text.encode())
    return text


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
