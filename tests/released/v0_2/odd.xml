<?xml version="1.0" encoding="UTF-8"?>
<?expressgen format 1?>
<?expressgen schemas ('SHOP_2')?>
<?expressgen author ('A','B')?>
<ex:iso_10303_28 version="2.0" xmlns:ex="urn:iso.org:standard:10303:part(28):version(2):xmlschema:common" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <ex:iso_10303_28_header>
    <ex:name>shop</ex:name>
    <ex:time_stamp>2026-12-20T00:00:00</ex:time_stamp>
    <ex:author>A, B</ex:author>
    <ex:organization></ex:organization>
    <ex:preprocessor_version></ex:preprocessor_version>
    <ex:originating_system></ex:originating_system>
    <ex:authorization></ex:authorization>
    <ex:documentation>Крепёж</ex:documentation>
  </ex:iso_10303_28_header>
  <uos id="uos_1" xmlns="urn:example:shop">
    <Bolt id="i1">
      <size>6.0</size>
      <coat>oiled</coat>
    </Bolt>
    <Bolt id="i2">
      <size>10.0</size>
    </Bolt>
    <ex:complexEntity id="i3" entities="Bolt rivet">
      <fastener-value>
        <size>4.0</size>
      </fastener-value>
      <Bolt-value/>
      <rivet-value/>
    </ex:complexEntity>
    <kit id="i4">
      <parts ex:cType="set"><Bolt ref="i1" xsi:nil="true"/><Bolt ref="i2" xsi:nil="true"/></parts>
      <best><Bolt ref="i1" xsi:nil="true"/></best>
    </kit>
    <crate id="i5">
      <holds><mm>1.5</mm></holds>
      <rows ex:cType="list"><Seq-long-wrapper ex:cType="list"><ex:long-wrapper>1</ex:long-wrapper><ex:long-wrapper>2</ex:long-wrapper></Seq-long-wrapper><Seq-long-wrapper ex:cType="list"><ex:long-wrapper>3</ex:long-wrapper></Seq-long-wrapper></rows>
      <seal extraBits="5">40</seal>
    </crate>
    <crate id="i6">
      <holds><crate ref="i5" xsi:nil="true"/></holds>
      <rows ex:cType="list"></rows>
    </crate>
    <part21-text id="i7">GADGET(1,#5,'#2')</part21-text>
    <crate id="i8">
      <holds><part21-text>2.5</part21-text></holds>
      <rows ex:cType="list"></rows>
    </crate>
    <rivet id="i9">
      <size><part21-text>*</part21-text></size>
    </rivet>
  </uos>
</ex:iso_10303_28>
