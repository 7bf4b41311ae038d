"""The CIM documents of `files` as ESS or ECAN, with no code of the product."""

from lxml import etree

_PARTY = "{}_MarketParticipant.mRID"
_ROLE = "{}_MarketParticipant.marketRole.type"
_COMMON = {
    _PARTY.format("sender"): "SenderIdentification",
    _ROLE.format("sender"): "SenderRole",
    _PARTY.format("receiver"): "ReceiverIdentification",
    _ROLE.format("receiver"): "ReceiverRole",
    _PARTY.format("subject"): "SubjectParty",
    _ROLE.format("subject"): "SubjectRole",
    "process.processType": "ProcessType",
    "domain.mRID": "Domain",
    "businessType": "BusinessType",
    "product": "Product",
    "in_Domain.mRID": "InArea",
    "out_Domain.mRID": "OutArea",
    "Period": "Period",
    "timeInterval": "TimeInterval",
    "resolution": "Resolution",
    "Point": "Interval",
    "position": "Pos",
    "quantity": "Qty",
    "Reason": "Reason",
    "code": "ReasonCode",
    "curveType": None,
}
_ECAN = _COMMON | {
    "/mRID": "DocumentIdentification",
    "revisionNumber": "DocumentVersion",
    "type": "DocumentType",
    "createdDateTime": "CreationDateTime",
    "mRID": "TimeSeriesIdentification",
    "auction.mRID": "AuctionIdentification",
    "quantity_Measurement_Unit.name": "MeasureUnitQuantity",
}
_ESS = _COMMON | {
    "/mRID": "MessageIdentification",
    "revisionNumber": "MessageVersion",
    "type": "MessageType",
    "process.classificationType": "ScheduleClassificationType",
    "createdDateTime": "MessageDateTime",
    "schedule_Time_Period.timeInterval": "ScheduleTimeInterval",
    "TimeSeries": "ScheduleTimeSeries",
    "mRID": "SendersTimeSeriesIdentification",
    "version": "SendersTimeSeriesVersion",
    "objectAggregation": "ObjectAggregation",
    _PARTY.format("in"): "InParty",
    _PARTY.format("out"): "OutParty",
    "marketAgreement.mRID": "CapacityAgreementIdentification",
    "measurement_Unit.name": "MeasurementUnit",
}
_BY_ROOT = {
    "Bid": {
        "period.timeInterval": "BidTimeInterval",
        "Bid_TimeSeries": "BidTimeSeries",
        "mRID": "BidIdentification",
        "currency_Unit.name": "Currency",
        "price_Measurement_Unit.name": "MeasureUnitPrice",
        "divisible": "Divisible",
        "blockBid": "BlockBid",
        "price.amount": "PriceAmount",
    },
    "Capacity": {
        "period.timeInterval": "CapacityTimeInterval",
        "TimeSeries": "CapacityTimeSeries",
        "measurement_Unit.name": "MeasureUnit",
    },
    "Rights": {
        "period.timeInterval": "ApplicableTimeInterval",
        "docStatus": "DocumentStatus",
        "TimeSeries": "RightsTimeSeries",
        _PARTY.format("holder_Rights"): "RightsHolder",
        _PARTY.format("transferee_Rights"): "TransfereeParty",
        "marketAgreement.mRID": "ContractIdentification",
        "marketAgreement.type": "ContractType",
    },
}


def _lines(parent, names, prefix=""):
    for node in parent:
        name = etree.QName(node).localname
        tag = names.get(prefix + name, names.get(name, name))
        if tag is None:
            continue
        if len(node) and not name.endswith(("timeInterval", "docStatus")):
            yield from (f"<{tag}>", *_lines(node, names), f"</{tag}>")
        else:
            scheme = ' codingScheme="A01"' if node.get("codingScheme") else ""
            yield f'<{tag} v="{"/".join(node.itertext())}"{scheme}/>'


def translated(cim, dialect):
    """A schedule becomes ESS of that number, and any other document ECAN 4."""
    if dialect == "cim":
        return cim
    source = etree.fromstring(cim.encode())
    kind = etree.QName(source).localname.partition("_")[0]
    root, marks, doctype = "ScheduleMessage", 'DtdVersion="{}" DtdRelease="{}"', ""
    if kind != "Schedule":
        root, names, dialect = f"{kind}Document", _ECAN | _BY_ROOT[kind], "ecan-4.0"
    elif dialect == "ess-4.1":
        root, marks = "ScheduleDocument", 'xmlns="urn:entsoe.eu:wgedi:ess:scheduledocument:4:1"'
        names = _ESS | {"createdDateTime": "CreationDateTime"}
    elif dialect == "ess-2.3":
        doctype = '<!DOCTYPE ScheduleMessage SYSTEM "../scheduleV2r3/dtd/schedule-xml.dtd">\n'
        names = _ESS | {"domain.mRID": None}
    else:
        names = _ESS
    body = "\n".join(_lines(source, names, "/"))
    return f"{doctype}<{root} {marks.format(*dialect[-3::2])}>\n{body}\n</{root}>"


def status_request(sender, receiver, interval):
    return f"""<StatusRequest DtdVersion="1" DtdRelease="0">
<MessageIdentification v="SRQ-1"/><MessageType v="A59"/><ProcessType v="A17"/>
<SenderIdentification v="{sender}" codingScheme="A01"/><SenderRole v="A08"/>
<ReceiverIdentification v="{receiver}" codingScheme="A01"/><ReceiverRole v="A04"/>
<MessageDateTime v="2026-01-01T00:00:00Z"/><RequestedTimeInterval v="{interval}"/>
</StatusRequest>"""
