<?xml version="1.0" encoding="UTF-8"?>
<!-- Beijing profile XML to core. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1"
    xpath-default-namespace="urn:mulu:beijing:1">

  <xsl:import href="../lib/to-core.xsl"/>

  <xsl:template match="DH" mode="m:to-core"><xsl:call-template name="m:reference"/></xsl:template>
  <xsl:template match="DAGMC" mode="m:to-core"><archive-name from="{local-name()}">{.}</archive-name></xsl:template>
  <xsl:template match="QZH" mode="m:to-core"><fonds from="{local-name()}">{.}</fonds></xsl:template>
  <xsl:template match="QZMC" mode="m:to-core"><fonds-name from="{local-name()}">{.}</fonds-name></xsl:template>
  <xsl:template match="CYMC" mode="m:to-core">
    <former-names><xsl:sequence select="m:list(.)"/></former-names>
  </xsl:template>
  <xsl:template match="MLH" mode="m:to-core"><inventory><xsl:sequence select="m:number(.)"/></inventory></xsl:template>
  <xsl:template match="AJH" mode="m:to-core"><volume><xsl:sequence select="m:number(.)"/></volume></xsl:template>
  <xsl:template match="item/record/CH" mode="m:to-core">
    <volume-part><xsl:sequence select="m:number(.)"/></volume-part>
  </xsl:template>
  <xsl:template match="photo/record/CH" mode="m:to-core">
    <album><xsl:sequence select="m:number(.)"/></album>
  </xsl:template>
  <xsl:template match="YH" mode="m:to-core"><page><xsl:sequence select="m:number(.)"/></page></xsl:template>
  <xsl:template match="ZPH" mode="m:to-core"><photo><xsl:sequence select="m:number(.)"/></photo></xsl:template>
  <xsl:template match="PH" mode="m:to-core"><tape><xsl:sequence select="m:number(.)"/></tape></xsl:template>
  <xsl:template match="WJBH" mode="m:to-core"><item><xsl:sequence select="m:number(.)"/></item></xsl:template>
  <xsl:template match="GDH" mode="m:to-core"><track from="{local-name()}">{.}</track></xsl:template>
  <xsl:template match="BGQX" mode="m:to-core">
    <retention><xsl:sequence select="m:retention(.)"/></retention>
  </xsl:template>
  <xsl:template match="AJTM | WJTM | TM | av/record/WZSM" mode="m:to-core">
    <title from="{local-name()}">{.}</title>
  </xsl:template>
  <xsl:template match="photo/record/WZSM" mode="m:to-core"><caption from="{local-name()}">{.}</caption></xsl:template>
  <xsl:template match="ZRZ" mode="m:to-core"><creators><xsl:sequence select="m:creators(.)"/></creators></xsl:template>
  <xsl:template match="SYZ" mode="m:to-core"><recorder from="{local-name()}">{.}</recorder></xsl:template>
  <xsl:template match="LY" mode="m:to-core"><provider from="{local-name()}">{.}</provider></xsl:template>
  <xsl:template match="WH" mode="m:to-core">
    <document-numbers><xsl:sequence select="m:list(.)"/></document-numbers>
  </xsl:template>
  <xsl:template match="XCRQ | DJRQ | ZGRQ | XXSJ | FCSJ | FZRQ" mode="m:to-core">
    <date><xsl:sequence select="m:date(.)"/></date>
  </xsl:template>
  <xsl:template match="QSSJ | WQS" mode="m:to-core">
    <start-date><xsl:sequence select="m:date(.)"/></start-date>
  </xsl:template>
  <xsl:template match="ZZSJ | WZS" mode="m:to-core">
    <end-date><xsl:sequence select="m:date(.)"/></end-date>
  </xsl:template>
  <xsl:template match="RHSJ" mode="m:to-core">
    <residence-date><xsl:sequence select="m:date(.)"/></residence-date>
  </xsl:template>
  <xsl:template match="volume/record/YS" mode="m:to-core">
    <page-count><xsl:sequence select="m:number(.)"/></page-count>
  </xsl:template>
  <xsl:template match="photo/record/YS" mode="m:to-core"><colour from="{local-name()}">{.}</colour></xsl:template>
  <xsl:template match="MJ" mode="m:to-core"><security><xsl:sequence select="m:security(.)"/></security></xsl:template>
  <xsl:template match="KFZT" mode="m:to-core">
    <access><xsl:sequence select="m:access(., ('是', '开放'))"/></access>
  </xsl:template>
  <xsl:template match="FLH" mode="m:to-core"><classes><xsl:sequence select="m:list(.)"/></classes></xsl:template>
  <xsl:template match="ZTC" mode="m:to-core"><subjects><xsl:sequence select="m:terms(.)"/></subjects></xsl:template>
  <xsl:template match="ZTLX" mode="m:to-core"><carrier-type from="{local-name()}">{.}</carrier-type></xsl:template>
  <xsl:template match="DAFZH | DAFZ" mode="m:to-core"><copies from="{local-name()}">{.}</copies></xsl:template>
  <xsl:template match="SZYXH" mode="m:to-core"><digital-image from="{local-name()}">{.}</digital-image></xsl:template>
  <xsl:template match="DPH" mode="m:to-core"><negative from="{local-name()}">{.}</negative></xsl:template>
  <xsl:template match="CJH" mode="m:to-core"><see-also from="{local-name()}">{.}</see-also></xsl:template>
  <xsl:template match="marriage/record/XM" mode="m:to-core">
    <names><xsl:sequence select="m:list(.)"/></names>
  </xsl:template>
  <xsl:template match="XM | YZ" mode="m:to-core"><names><xsl:sequence select="m:origin(.), m:entries(., .)"/></names></xsl:template>
  <xsl:template match="SFZH" mode="m:to-core">
    <identity-numbers><xsl:sequence select="m:list(.)"/></identity-numbers>
  </xsl:template>
  <xsl:template match="XB" mode="m:to-core"><sex from="{local-name()}">{.}</sex></xsl:template>
  <xsl:template match="DJXZ" mode="m:to-core">
    <registration-type from="{local-name()}">{.}</registration-type>
  </xsl:template>
  <xsl:template match="ZSZH | FCZH" mode="m:to-core"><certificate from="{local-name()}">{.}</certificate></xsl:template>
  <xsl:template match="CBJGMC" mode="m:to-core"><registry from="{local-name()}">{.}</registry></xsl:template>
  <xsl:template match="ZGDW" mode="m:to-core"><employer from="{local-name()}">{.}</employer></xsl:template>
  <xsl:template match="DWXZ" mode="m:to-core"><employer-type from="{local-name()}">{.}</employer-type></xsl:template>
  <xsl:template match="YDW" mode="m:to-core"><former-employer from="{local-name()}">{.}</former-employer></xsl:template>
  <xsl:template match="XX" mode="m:to-core"><school from="{local-name()}">{.}</school></xsl:template>
  <xsl:template match="XXDD" mode="m:to-core"><place from="{local-name()}">{.}</place></xsl:template>
  <xsl:template match="RHDZ | DZ" mode="m:to-core"><address from="{local-name()}">{.}</address></xsl:template>
</xsl:stylesheet>
