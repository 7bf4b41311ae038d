<?xml version='1.0' encoding='UTF-8'?>
<Bid_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:biddocument:7:1">
  <mRID>MONTHLY-DEFAULT-2027</mRID>
  <revisionNumber>1</revisionNumber>
  <type>A24</type>
  <sender_MarketParticipant.mRID codingScheme="A01">11XEXAMPLE-A---Y</sender_MarketParticipant.mRID>
  <sender_MarketParticipant.marketRole.type>A29</sender_MarketParticipant.marketRole.type>
  <receiver_MarketParticipant.mRID codingScheme="A01">10XTIELINE-----S</receiver_MarketParticipant.mRID>
  <receiver_MarketParticipant.marketRole.type>A07</receiver_MarketParticipant.marketRole.type>
  <createdDateTime>2027-02-09T08:00:00Z</createdDateTime>
  <period.timeInterval>
    <start>2027-02-28T23:00Z</start>
    <end>2027-12-31T23:00Z</end>
  </period.timeInterval>
  <domain.mRID codingScheme="A01">10YNL----------L</domain.mRID>
  <subject_MarketParticipant.mRID codingScheme="A01">11XEXAMPLE-A---Y</subject_MarketParticipant.mRID>
  <subject_MarketParticipant.marketRole.type>A29</subject_MarketParticipant.marketRole.type>
  <Bid_TimeSeries>
    <mRID>B1</mRID>
    <auction.mRID>NL-GB-M-DEFAULT</auction.mRID>
    <businessType>A42</businessType>
    <in_Domain.mRID codingScheme="A01">10YGB----------A</in_Domain.mRID>
    <out_Domain.mRID codingScheme="A01">10YNL----------L</out_Domain.mRID>
    <quantity_Measurement_Unit.name>MAW</quantity_Measurement_Unit.name>
    <currency_Unit.name>EUR</currency_Unit.name>
    <price_Measurement_Unit.name>MWH</price_Measurement_Unit.name>
    <divisible>A01</divisible>
    <blockBid>A02</blockBid>
    <Period>
      <timeInterval>
        <start>2027-02-28T23:00Z</start>
        <end>2027-03-31T22:00Z</end>
      </timeInterval>
      <resolution>P1M</resolution>
      <Point><position>1</position><quantity>30</quantity><price.amount>4.10</price.amount></Point>
    </Period>
  </Bid_TimeSeries>
</Bid_MarketDocument>
