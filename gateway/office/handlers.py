"""The one place that says which code runs for each document, command and deadline."""

from collections.abc import Callable
from typing import Any

from gateway.documents.messages import Kind
from gateway.engine import failures
from gateway.engine.command import Command
from gateway.engine.handlers import DocumentHandler, Handlers
from gateway.office.accounts import billing_details, monthly_cap
from gateway.office.accounts import commands as accounts
from gateway.office.accounts.deadlines import AccountEvent
from gateway.office.admission import applications, bars, confirmation, deregistration
from gateway.office.admission import commands as admission
from gateway.office.admission.deadlines import AdmissionEvent
from gateway.office.auctions import audit as auctions_audit
from gateway.office.auctions import commands as auctions
from gateway.office.auctions import (
    contests,
    default_bids,
    default_entries,
    entered_capacity,
    own_limits,
    paper_bids,
    postponement,
    sealing,
)
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.open_data import DataEvent
from gateway.office.common.settings import AdoptSettings
from gateway.office.common.step import Step
from gateway.office.curtailment.commands import Curtail, RevokeOrder
from gateway.office.outages import commands as outages
from gateway.office.parties import (
    announcements,
    ecp_address,
    mail_profile,
    reachability,
    requirements,
)
from gateway.office.parties import commands as parties
from gateway.office.parties.deadlines import PartyEvent
from gateway.office.schedules import (
    authorisations,
    default_orders,
    in_force,
    receipt,
    reminders,
    status_requests,
)
from gateway.office.schedules import commands as schedules
from gateway.office.schedules.deadlines import DeliveryEvent
from gateway.office.secondary import proceeds, transfers
from gateway.office.secondary.deadlines import TradeEvent
from gateway.office.settlement import audit as settlement_audit
from gateway.office.settlement import (
    bank_statements,
    bank_withdrawal,
    capacity_charges,
    collateral,
    collateral_incidents,
    collection_costs,
    debit_files,
    default_reversal,
    disputes,
    dunning,
    invoicing,
    month_end,
    netting,
    payment_reversal,
    payout_files,
    receipts,
    reissue,
    repayments,
    top_up,
    waiting_lines,
)
from gateway.office.settlement import commands as settlement
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.office.transparency import delivery as data_delivery
from gateway.office.transparency.commands import SetDataRecipient
from gateway.office.workflows import (
    auction_calendar,
    auction_cancellation,
    auction_opening,
    auction_planning,
    bid_review,
    capacity_document,
    curtailment,
    default,
    dependencies,
    journal_head,
    nomination_arrangements,
    nomination_gate,
    order_revocation,
    outage,
    party_bar,
    party_registration,
    restoration,
    rights_document,
    settings_change,
)
from gateway.store.deadlines import Deadline

_DOCUMENTS = {
    Kind.BID: DocumentHandler(default_bids.judge, "bids", "BID", on_resend=default_bids.on_resend),
    Kind.SCHEDULE: DocumentHandler(
        receipt.judge,
        "schedules",
        "TPS",
        also_to_tsos=True,
        is_for_one_day=True,
        on_resend=in_force.on_resend,
    ),
    Kind.RIGHTS: DocumentHandler(
        rights_document.judge, "rights", "RGT", on_resend=rights_document.on_resend
    ),
    Kind.CAPACITY: DocumentHandler(
        capacity_document.judge, "capacity", "CAP", on_resend=capacity_document.on_resend
    ),
    Kind.STATUS_REQUEST: DocumentHandler(
        status_requests.judge, "status requests", "SRQ", also_to_tsos=True, is_question=True
    ),
}

_COMMANDS: dict[type[Command], Callable[[Step, Any], Any]] = {
    AdoptSettings: settings_change.adopt,
    journal_head.SendHead: journal_head.send,
    restoration.NoteRestore: restoration.note,
    failures.SetDeadlineAside: failures.set_aside,
    outages.NoteOutage: outage.note,
    outages.ConfirmClock: outage.confirm_clock,
    outages.ResumeAfterOutage: outage.resume,
    parties.AddParty: party_registration.add,
    parties.UpdateParty: party_registration.update,
    parties.ImportParties: party_registration.import_all,
    parties.SetServer: reachability.set_server,
    parties.SetEcpAddress: ecp_address.set_ecp_address,
    parties.SetMailProfile: mail_profile.set_mail_profile,
    SetDataRecipient: data_delivery.set_recipient,
    admission.Apply: applications.apply,
    admission.Admit: applications.admit,
    admission.Refuse: applications.refuse,
    admission.Bar: party_bar.bar,
    admission.RevokeBar: party_bar.revoke,
    admission.Readmit: bars.readmit,
    admission.ConfirmRegistration: confirmation.confirm,
    admission.Deregister: deregistration.deregister,
    parties.Join: nomination_arrangements.join,
    parties.Partner: nomination_arrangements.partner,
    parties.EndArrangement: nomination_arrangements.end,
    auctions.SetOwnLimits: own_limits.set_limits,
    auctions.CreateAuction: auction_planning.create,
    auctions.LoadCalendar: auction_calendar.load_calendar,
    auctions.EnterCapacity: entered_capacity.enter,
    auctions.PostponeAuction: postponement.postpone,
    auctions.CancelAuction: auction_cancellation.cancel,
    auctions.RepeatAuction: auction_cancellation.repeat,
    auctions.ContestResult: contests.contest,
    auctions.AnswerContest: contests.answer,
    auctions.EnterBids: paper_bids.enter,
    auctions.StrikeForm: paper_bids.strike,
    auctions.WithdrawBids: paper_bids.withdraw,
    schedules.SetDefaultNomination: default_orders.record,
    schedules.EndDefaultNomination: default_orders.end,
    Curtail: curtailment.by_command,
    RevokeOrder: order_revocation.by_command,
    parties.Announce: announcements.announce,
    parties.WithdrawAnnouncement: announcements.withdraw,
    parties.ReportLogin: announcements.report_login,
    accounts.SetBilling: billing_details.set_billing,
    settlement.LodgeCollateral: collateral.lodge,
    settlement.Repay: repayments.repay,
    settlement.RunBilling: month_end.by_command,
    settlement.ReissueInvoices: reissue.reissue,
    settlement.Prepay: capacity_charges.prepay,
    settlement.ReceiveHoldersInvoice: invoicing.receive_holders_invoice,
    settlement.RecordPayment: receipts.record,
    settlement.ReversePayment: payment_reversal.reverse,
    settlement.WithdrawRepayment: repayments.withdraw,
    settlement.ReinstateDebtor: default_reversal.reinstate,
    settlement.ChargeCosts: collection_costs.charge,
    settlement.ReopenLine: waiting_lines.reopen,
    settlement.HoldDefault: dunning.hold,
    settlement.EnforceDefault: default.enforce,
    settlement.DisputeInvoice: disputes.dispute,
    settlement.DecideDispute: disputes.decide,
    settlement.MakeDebits: debit_files.make,
    settlement.MakePayouts: payout_files.make,
    settlement.WithdrawBankFile: bank_withdrawal.withdraw,
    settlement.ImportStatements: bank_statements.take,
    settlement.AssignLine: waiting_lines.assign,
    settlement.DismissLine: waiting_lines.dismiss,
}
_DEADLINES: dict[str, Callable[[Step, Deadline], None]] = {
    AuctionEvent.INDICATIVE_OFFER: auction_opening.indicate,
    AuctionEvent.AUCTION_OPENS: auction_opening.open_bidding,
    AuctionEvent.DEFAULT_BIDS: default_entries.enter_all,
    AuctionEvent.AUCTION_CLEARS: outage.at_auction_gate,
    AuctionEvent.BIDDING_CLOSES: bid_review.at_gate,
    DeliveryEvent.LONG_TERM_GATE: nomination_gate.close,
    DeliveryEvent.DAILY_GATE: nomination_gate.close,
    DeliveryEvent.INTRADAY_GATE: nomination_gate.close_hour,
    DeliveryEvent.LONG_TERM_CORRECTIONS_END: nomination_gate.end_corrections,
    DeliveryEvent.DAILY_CORRECTIONS_END: nomination_gate.end_corrections,
    DataEvent.AUCTION: data_delivery.send_auction,
    DataEvent.FLOWS: data_delivery.send_flows,
    DataEvent.NTC: data_delivery.send_ntc,
    DeliveryEvent.REMINDER: reminders.remind,
    DeliveryEvent.AUTHORISATION: authorisations.at_deadline,
    TradeEvent.TRANSFER_LAPSES: transfers.lapse,
    DeliveryEvent.PAYOUT: proceeds.at_deadline,
    AccountEvent.MONTHLY_CAP: monthly_cap.apply_cap,
    PartyEvent.MEMBERSHIP_ENDS: requirements.at_end_of_membership,
    AdmissionEvent.BAR_ENDS: bars.end_bar,
    AccountEvent.BILLING: month_end.at_deadline,
    SettlementEvent.OVERDUE: netting.when_overdue,
    AccountEvent.SET_OFF: netting.at_deadline,
    SettlementEvent.STATEMENT_OVERDUE: default.without_statement,
    SettlementEvent.DEFAULT_WARNING: dunning.warn,
    SettlementEvent.DEFAULT: default.at_deadline,
    SettlementEvent.TOP_UP: top_up.at_deadline,
    SettlementEvent.COLLATERAL_INCIDENT: collateral_incidents.at_deadline,
    SettlementEvent.GUARANTEE_EXPIRY: collateral.at_expiry,
}

# These can change a party's requirements, debts or collateral, as any command can. So the bids
# that stand are checked again after them.
_BEAR_ON_BIDS = (
    AuctionEvent.AUCTION_CLEARS,
    PartyEvent.MEMBERSHIP_ENDS,
    AccountEvent.BILLING,
    AccountEvent.SET_OFF,
    SettlementEvent.OVERDUE,
    SettlementEvent.DEFAULT,
    SettlementEvent.STATEMENT_OVERDUE,
    SettlementEvent.TOP_UP,
    SettlementEvent.GUARANTEE_EXPIRY,
)

# After these, a document comes too late.
GATES = (
    AuctionEvent.AUCTION_CLEARS,
    DeliveryEvent.LONG_TERM_GATE,
    DeliveryEvent.DAILY_GATE,
    DeliveryEvent.INTRADAY_GATE,
    DeliveryEvent.LONG_TERM_CORRECTIONS_END,
    DeliveryEvent.DAILY_CORRECTIONS_END,
    TradeEvent.TRANSFER_LAPSES,
)

HANDLERS = Handlers(
    step=Step,
    documents=_DOCUMENTS,
    commands={
        kind: bid_review.after(default.after(handler)) for kind, handler in _COMMANDS.items()
    },
    deadlines={
        event: bid_review.after(handler) if event in _BEAR_ON_BIDS else handler
        for event, handler in _DEADLINES.items()
    },
    gates=GATES,
    deadline_settles=dependencies.deadline_settles,
    deadline_needs=dependencies.deadline_needs,
    document_needs=dependencies.document_needs,
    document_shares=dependencies.document_shares,
    sealed_by=sealing.auctions_at_stake,
    audits=(
        auctions_audit.check_rulebooks,
        auctions_audit.check_rights,
        settlement_audit.check_money,
    ),
)
