<?xml version="1.0" encoding="UTF-8"?>
<ifcXML xmlns="urn:iso10303-28:schema/shop" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <header><name>Тиски</name><author><name>A</name><name>B</name></author></header>
  <Bolt id="id20" Name="a &amp; b" Size="6">
    <Spare xsi:type="Coated" id="i10" Size="high_gloss">
      <Spare href="#id20" xsi:nil="true"/>
      <Kits><Kit ref="kit" xsi:nil="true"/></Kits>
    </Spare>
    <Extra><Pair-wrapper>1 2</Pair-wrapper></Extra>
    <Kits><Kit id="kit"/></Kits>
    <Tag Words="x yz"/>
  </Bolt>
  <Item id="i30"><Spare><Extra><Mm-wrapper>1.</Mm-wrapper></Extra></Spare></Item>
  <Mesh id="i40" Points="0 1 2 3" Flags="true unknown">
    <Rows>
      <Item ref="i30" pos="1 0"/><Item ref="i10" pos="0 1"/><Item ref="id20" pos="0 0"/>
    </Rows>
    <Slots><Label-wrapper pos="1"><![CDATA[<x>]]></Label-wrapper></Slots>
  </Mesh>
</ifcXML>
