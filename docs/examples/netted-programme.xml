<?xml version='1.0' encoding='UTF-8'?>
<Schedule_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-2:scheduledocument:5:2">
  <mRID>NET-2027-03-10</mRID>
  <revisionNumber>1</revisionNumber>
  <type>A01</type>
  <process.processType>A17</process.processType>
  <process.classificationType>A01</process.classificationType>
  <sender_MarketParticipant.mRID codingScheme="A01">11XEXAMPLE-A---Y</sender_MarketParticipant.mRID>
  <sender_MarketParticipant.marketRole.type>A08</sender_MarketParticipant.marketRole.type>
  <receiver_MarketParticipant.mRID codingScheme="A01">10XCH-SWISSGRIDC</receiver_MarketParticipant.mRID>
  <receiver_MarketParticipant.marketRole.type>A04</receiver_MarketParticipant.marketRole.type>
  <createdDateTime>2027-03-09T06:00:00Z</createdDateTime>
  <schedule_Time_Period.timeInterval>
    <start>2027-03-09T23:00Z</start>
    <end>2027-03-10T23:00Z</end>
  </schedule_Time_Period.timeInterval>
  <domain.mRID codingScheme="A01">10YCH-SWISSGRIDZ</domain.mRID>
  <TimeSeries>
    <mRID>N1</mRID>
    <version>1</version>
    <businessType>A06</businessType>
    <product>8716867000016</product>
    <objectAggregation>A03</objectAggregation>
    <in_Domain.mRID codingScheme="A01">10YCH-SWISSGRIDZ</in_Domain.mRID>
    <out_Domain.mRID codingScheme="A01">10YAT-APG------L</out_Domain.mRID>
    <in_MarketParticipant.mRID codingScheme="A01">11XEXAMPLE-A---Y</in_MarketParticipant.mRID>
    <out_MarketParticipant.mRID codingScheme="A01">11XEXAMPLE-A---Y</out_MarketParticipant.mRID>
    <measurement_Unit.name>MAW</measurement_Unit.name>
    <curveType>A03</curveType>
    <Period>
      <timeInterval>
        <start>2027-03-09T23:00Z</start>
        <end>2027-03-10T23:00Z</end>
      </timeInterval>
      <resolution>PT60M</resolution>
      <Point><position>1</position><quantity>30</quantity></Point>
    </Period>
  </TimeSeries>
</Schedule_MarketDocument>
