<?xml version="1.0" encoding="UTF-8"?>
<StatusRequest_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-5:statusrequestdocument:4:1">
  <mRID>SRQ-1</mRID>
  <type>A59</type>
  <sender_MarketParticipant.mRID codingScheme="A01">11XEXAMPLE-A---Y</sender_MarketParticipant.mRID>
  <sender_MarketParticipant.marketRole.type>A08</sender_MarketParticipant.marketRole.type>
  <receiver_MarketParticipant.mRID codingScheme="A01">10XAT-APG------Z</receiver_MarketParticipant.mRID>
  <receiver_MarketParticipant.marketRole.type>A04</receiver_MarketParticipant.marketRole.type>
  <createdDateTime>2026-01-01T00:00:00Z</createdDateTime>
  <AttributeInstanceComponent>
    <attribute>type</attribute>
    <attributeValue>A18</attributeValue>
  </AttributeInstanceComponent>
  <AttributeInstanceComponent>
    <attribute>schedule_Time_Period.timeInterval</attribute>
    <attributeValue>2027-03-09T23:00Z/2027-03-10T23:00Z</attributeValue>
  </AttributeInstanceComponent>
</StatusRequest_MarketDocument>
