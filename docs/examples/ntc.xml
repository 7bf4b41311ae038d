<?xml version="1.0" encoding="UTF-8"?>
<Capacity_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:capacitydocument:8:1">
  <mRID>NTC-1</mRID>
  <revisionNumber>1</revisionNumber>
  <type>A26</type>
  <process.processType>A07</process.processType>
  <sender_MarketParticipant.mRID codingScheme="A01">10XAT-APG------Z</sender_MarketParticipant.mRID>
  <sender_MarketParticipant.marketRole.type>A04</sender_MarketParticipant.marketRole.type>
  <receiver_MarketParticipant.mRID codingScheme="A01">10XTIELINE-----S</receiver_MarketParticipant.mRID>
  <receiver_MarketParticipant.marketRole.type>A07</receiver_MarketParticipant.marketRole.type>
  <createdDateTime>2026-01-01T00:00:00Z</createdDateTime>
  <period.timeInterval>
    <start>2027-03-19T23:00Z</start>
    <end>2027-03-20T23:00Z</end>
  </period.timeInterval>
  <domain.mRID codingScheme="A01">10YAT-APG------L</domain.mRID>
  <TimeSeries>
    <mRID>L1</mRID>
    <businessType>A27</businessType>
    <product>8716867000016</product>
    <in_Domain.mRID codingScheme="A01">10YCH-SWISSGRIDZ</in_Domain.mRID>
    <out_Domain.mRID codingScheme="A01">10YAT-APG------L</out_Domain.mRID>
    <measurement_Unit.name>MAW</measurement_Unit.name>
    <curveType>A03</curveType>
    <Period>
      <timeInterval>
        <start>2027-03-19T23:00Z</start>
        <end>2027-03-20T23:00Z</end>
      </timeInterval>
      <resolution>PT60M</resolution>
      <Point>
        <position>1</position>
        <quantity>400</quantity>
      </Point>
    </Period>
  </TimeSeries>
  <TimeSeries>
    <mRID>L2</mRID>
    <businessType>A27</businessType>
    <product>8716867000016</product>
    <in_Domain.mRID codingScheme="A01">10YAT-APG------L</in_Domain.mRID>
    <out_Domain.mRID codingScheme="A01">10YCH-SWISSGRIDZ</out_Domain.mRID>
    <measurement_Unit.name>MAW</measurement_Unit.name>
    <curveType>A03</curveType>
    <Period>
      <timeInterval>
        <start>2027-03-19T23:00Z</start>
        <end>2027-03-20T23:00Z</end>
      </timeInterval>
      <resolution>PT60M</resolution>
      <Point>
        <position>1</position>
        <quantity>1000</quantity>
      </Point>
    </Period>
  </TimeSeries>
</Capacity_MarketDocument>
