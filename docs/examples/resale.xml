<?xml version="1.0" encoding="UTF-8"?>
<Rights_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:rightsdocument:7:1">
  <mRID>RESALE-1</mRID>
  <revisionNumber>1</revisionNumber>
  <type>A19</type>
  <sender_MarketParticipant.mRID codingScheme="A01">11XEXAMPLE-A---Y</sender_MarketParticipant.mRID>
  <sender_MarketParticipant.marketRole.type>A29</sender_MarketParticipant.marketRole.type>
  <receiver_MarketParticipant.mRID codingScheme="A01">10XTIELINE-----S</receiver_MarketParticipant.mRID>
  <receiver_MarketParticipant.marketRole.type>A07</receiver_MarketParticipant.marketRole.type>
  <createdDateTime>2026-01-01T00:00:00Z</createdDateTime>
  <period.timeInterval>
    <start>2027-03-19T23:00Z</start>
    <end>2027-03-20T23:00Z</end>
  </period.timeInterval>
  <domain.mRID codingScheme="A01">10YAT-APG------L</domain.mRID>
  <docStatus>
    <value>A02</value>
  </docStatus>
  <TimeSeries>
    <mRID>R1</mRID>
    <businessType>A41</businessType>
    <in_Domain.mRID codingScheme="A01">10YCH-SWISSGRIDZ</in_Domain.mRID>
    <out_Domain.mRID codingScheme="A01">10YAT-APG------L</out_Domain.mRID>
    <holder_Rights_MarketParticipant.mRID codingScheme="A01">11XEXAMPLE-A---Y</holder_Rights_MarketParticipant.mRID>
    <marketAgreement.mRID>CAI-FROM-THE-RESULT</marketAgreement.mRID>
    <marketAgreement.type>A03</marketAgreement.type>
    <quantity_Measurement_Unit.name>MAW</quantity_Measurement_Unit.name>
    <curveType>A03</curveType>
    <Period>
      <timeInterval>
        <start>2027-03-19T23:00Z</start>
        <end>2027-03-20T23:00Z</end>
      </timeInterval>
      <resolution>PT60M</resolution>
      <Point>
        <position>1</position>
        <quantity>5</quantity>
      </Point>
    </Period>
  </TimeSeries>
</Rights_MarketDocument>
