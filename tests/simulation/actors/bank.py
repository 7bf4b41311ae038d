"""The bank books payments, and reports each day on the next morning, or now and then later."""

from datetime import timedelta

from tests.simulation import times, views
from tests.simulation.record import Payment
from tests.support.bank import entry, transfer

REPORTS_AT = "07:05"


def iban(rules, tso):
    """A made-up Austrian account for each TSO."""
    account = f"99999{rules.tsos.index(tso) + 1:011}"
    return f"AT{98 - int(f'{account}102900') % 97:02}{account}"


def open_accounts(office, rules):
    with office.config.open("a") as config:
        for tso in rules.tsos:
            config.write(f'\n[[payee]]\ntso = "{tso}"\niban = "{iban(rules, tso)}"\n')


def plan_month(world, month, busy_days):
    if world.chance(0.2):
        start = times.at(times.month_after(month, -1), "06:05", world.random.randint(19, 27))
        world.plan(start, fall_behind, blind=True)


def fall_behind(world):
    """No statement comes for six days, which is longer than a default waits for one."""
    until = times.at(world.today, "07:00", days=6)
    world.note(f"the bank sends no statement until {times.show(until)}")
    world.record.late_statements.append((world.now, until))
    report_after(world, times.day_of(until) - timedelta(days=1))


def book(world, invoice, amount):
    invoice.payments.append(Payment(world.today, amount))
    world.note(f"the bank books {amount} EUR on {invoice.number} of {invoice.party[11]}")
    report_after(world, world.today)


def pay_out(world, credit_note):
    """The TSO transfers what the office still shows as open on a credit note."""
    amount = world.view(views.open_amounts).get(credit_note.number, 0)
    if amount < 0:
        book(world, credit_note, amount)


def report_after(world, day):
    world.plan(times.at(day, REPORTS_AT, days=1), send_statements, blind=True)


def send_statements(world):
    """One statement for each account, from the end of the last one up to yesterday."""
    if any(start <= world.now < until for start, until in world.record.late_statements):
        return
    yesterday = world.today - timedelta(days=1)
    for tso in world.rules.tsos:
        invoices = [each for each in world.record.invoices.values() if each.payee == tso]
        last = world.record.reported_until.get(tso)
        if invoices and last != yesterday:
            first = last + timedelta(days=1) if last else yesterday - timedelta(days=60)
            _send_statement(world, tso, invoices, first, yesterday)
            world.record.reported_until[tso] = yesterday


def _send_statement(world, tso, invoices, first, last):
    opening, new = 0, []
    for invoice in invoices:
        for payment in invoice.payments:
            if payment.reported:
                opening += payment.amount
            elif payment.day <= last:
                new.append((payment, invoice))
    entries = []
    for payment, invoice in sorted(new, key=lambda pair: pair[0].day):
        details = transfer(invoice.number, returned=payment.amount < 0 < invoice.amount)
        entries.append(entry(payment.amount, payment.day, details, ref=world.new_name("REF")))
    closing = opening + sum(payment.amount for payment, _ in new)
    name, created = world.new_name("STATEMENT"), f"{world.today}T06:00:00"
    path = world.archive / f"{name}.xml"
    path.write_text(f"""<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08"><BkToCstmrStmt>
<GrpHdr><MsgId>{name}</MsgId><CreDtTm>{created}</CreDtTm></GrpHdr>
<Stmt><Id>{name}</Id><CreDtTm>{created}</CreDtTm>
<FrToDt><FrDtTm>{first}T00:00:00</FrDtTm><ToDtTm>{last}T23:59:59</ToDtTm></FrToDt>
<Acct><Id><IBAN>{iban(world.rules, tso)}</IBAN></Id></Acct>
{_balance("OPBD", opening, first)}{_balance("CLBD", closing, last)}
{"".join(entries)}</Stmt></BkToCstmrStmt></Document>""")

    def imported():
        for payment, _ in new:
            payment.reported = world.now

    world.must("bank", "import", path, if_done=imported)


def _balance(code, amount, day):
    return (
        f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp>"
        f'<Amt Ccy="EUR">{abs(amount)}</Amt>'
        f"<CdtDbtInd>{'DBIT' if amount < 0 else 'CRDT'}</CdtDbtInd><Dt><Dt>{day}</Dt></Dt></Bal>"
    )
