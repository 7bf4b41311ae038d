"""Which use case each command and each deadline is for."""

from collections.abc import Callable
from typing import Any

from gateway.office import announcements, commands, credits, orders, settings
from gateway.office.auctions import contests, desk, exceptions, opening, planning, results
from gateway.office.parties import admission, arrangements, channels, register
from gateway.office.schedules import authorisations, closing, reminders
from gateway.office.secondary import proceeds, transfers
from gateway.office.settlement import (
    collateral,
    debits,
    default,
    details,
    disputes,
    dunning,
    invoicing,
    matching,
    month_end,
    payments,
    statements,
)
from gateway.office.settlement import commands as money
from gateway.office.step import Step
from gateway.store.deadlines import Deadline, Event

COMMANDS: dict[type[commands.Command], Callable[[Step, Any], Any]] = {
    commands.AdoptSettings: settings.adopt,
    commands.AddParty: register.add,
    commands.UpdateParty: register.update,
    commands.ImportParties: register.import_all,
    commands.SetServer: channels.set_server,
    commands.Apply: admission.apply,
    commands.Admit: admission.admit,
    commands.Refuse: admission.refuse,
    commands.Bar: default.bar,
    commands.Readmit: admission.readmit,
    commands.Deregister: admission.deregister,
    commands.Join: arrangements.join,
    commands.Partner: arrangements.partner,
    commands.EndArrangement: arrangements.end,
    commands.CreateAuction: planning.create,
    commands.LoadCalendar: planning.load_calendar,
    commands.PostponeAuction: exceptions.postpone,
    commands.CancelAuction: exceptions.cancel,
    commands.RepeatAuction: exceptions.repeat,
    commands.ContestResult: contests.contest,
    commands.AnswerContest: contests.answer,
    commands.EnterBids: desk.enter,
    commands.WithdrawBids: desk.withdraw,
    commands.Curtail: orders.by_command,
    commands.Announce: announcements.announce,
    commands.WithdrawAnnouncement: announcements.withdraw,
    commands.ReportLogin: announcements.report_login,
    money.SetBilling: details.set_billing,
    money.LodgeCollateral: collateral.lodge,
    money.Repay: collateral.repay,
    money.RunBilling: month_end.by_command,
    money.Prepay: invoicing.prepay,
    money.ReceiveHoldersInvoice: invoicing.receive_holders_invoice,
    money.RecordPayment: payments.record,
    money.ReversePayment: matching.reverse,
    money.HoldDefault: dunning.hold,
    money.EnforceDefault: default.enforce,
    money.DisputeInvoice: disputes.dispute,
    money.DecideDispute: disputes.decide,
    money.MakeDebits: debits.make_file,
    money.ImportStatements: statements.take,
    money.AssignLine: matching.assign,
    money.DismissLine: matching.dismiss_by_command,
}
EVENTS: dict[str, Callable[[Step, Deadline], None]] = {
    Event.INDICATIVE_OFFER: opening.indicate,
    Event.AUCTION_OPENS: opening.open_bidding,
    Event.AUCTION_CLEARS: results.clear,
    Event.LONG_TERM_GATE: closing.close,
    Event.DAILY_GATE: closing.close,
    Event.INTRADAY_GATE: closing.close_hour,
    Event.REMINDER: reminders.remind,
    Event.AUTHORISATION: authorisations.at_deadline,
    Event.TRANSFER_LAPSES: transfers.lapse,
    Event.PAYOUT: proceeds.at_deadline,
    Event.MONTHLY_CAP: credits.apply_cap,
    Event.BAR_ENDS: admission.end_bar,
    Event.BILLING: month_end.at_deadline,
    Event.OVERDUE: dunning.remind,
    Event.DEFAULT_WARNING: dunning.warn,
    Event.DEFAULT: default.at_deadline,
    Event.TOP_UP: default.check_top_up,
    Event.GUARANTEE_EXPIRY: collateral.at_expiry,
}
