<?xml version="1.0" encoding="UTF-8"?>
<!-- Zhejiang profile XML to core. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1"
    xpath-default-namespace="urn:mulu:riverside:1">

  <xsl:import href="../lib/to-core.xsl"/>

  <xsl:template match="item1/record/DH" mode="m:to-core"><xsl:call-template name="m:reference"/></xsl:template>
  <xsl:template match="item2/record/DH" mode="m:to-core">
    <xsl:call-template name="m:reference"><xsl:with-param name="last" select="'item'"/></xsl:call-template>
  </xsl:template>
  <xsl:template match="volume/record" mode="m:implied">
    <xsl:sequence select="m:joined-reference((QZH, MLH, AJH)[text()])"/>
  </xsl:template>

  <xsl:template match="QZH" mode="m:to-core"><fonds from="{local-name()}">{.}</fonds></xsl:template>
  <xsl:template match="QZMC" mode="m:to-core"><fonds-name from="{local-name()}">{.}</fonds-name></xsl:template>
  <xsl:template match="MLH" mode="m:to-core"><inventory><xsl:sequence select="m:number(.)"/></inventory></xsl:template>
  <xsl:template match="AJH" mode="m:to-core"><xsl:sequence select="m:volume('AJH', .)"/></xsl:template>
  <xsl:template match="GBAJH" mode="m:to-core"><archive-volume from="{local-name()}">{.}</archive-volume></xsl:template>
  <xsl:template match="ZYH" mode="m:to-core"><page><xsl:sequence select="m:number(.)"/></page></xsl:template>
  <xsl:template match="ND" mode="m:to-core"><year from="{local-name()}">{.}</year></xsl:template>
  <xsl:template match="BGQX" mode="m:to-core">
    <retention><xsl:sequence select="m:retention(.)"/></retention>
  </xsl:template>
  <xsl:template match="ZZJG | WT" mode="m:to-core">
    <department><xsl:sequence select="m:department(.)"/></department>
  </xsl:template>
  <xsl:template match="HH" mode="m:to-core"><box><xsl:sequence select="m:number(.)"/></box></xsl:template>
  <xsl:template match="SBJH" mode="m:to-core"><item><xsl:sequence select="m:number(.)"/></item></xsl:template>
  <xsl:template match="TM | ZTM" mode="m:to-core"><title from="{local-name()}">{.}</title></xsl:template>
  <xsl:template match="ZRZ" mode="m:to-core"><creators><xsl:sequence select="m:creators(.)"/></creators></xsl:template>
  <xsl:template match="WJBH" mode="m:to-core">
    <document-numbers><xsl:sequence select="m:list(.)"/></document-numbers>
  </xsl:template>
  <xsl:template match="XCSJ" mode="m:to-core"><date><xsl:sequence select="m:date(.)"/></date></xsl:template>
  <xsl:template match="WQS" mode="m:to-core"><start-date><xsl:sequence select="m:date(.)"/></start-date></xsl:template>
  <xsl:template match="WZS" mode="m:to-core"><end-date><xsl:sequence select="m:date(.)"/></end-date></xsl:template>
  <xsl:template match="ZYS | YS | WJYS" mode="m:to-core">
    <page-count><xsl:sequence select="m:number(.)"/></page-count>
  </xsl:template>
  <xsl:template match="MJ" mode="m:to-core"><security><xsl:sequence select="m:security(.)"/></security></xsl:template>
  <xsl:template match="FJ" mode="m:to-core"><attachments from="{local-name()}">{.}</attachments></xsl:template>
  <xsl:template match="GB" mode="m:to-core"><version from="{local-name()}">{.}</version></xsl:template>
  <xsl:template match="FLH" mode="m:to-core"><classes><xsl:sequence select="m:list(.)"/></classes></xsl:template>
  <xsl:template match="GJC" mode="m:to-core"><keywords><xsl:sequence select="m:list(.)"/></keywords></xsl:template>
  <xsl:template match="ZTC" mode="m:to-core"><subjects><xsl:sequence select="m:list(.)"/></subjects></xsl:template>
  <xsl:template match="WJSSRM" mode="m:to-core"><persons><xsl:sequence select="m:list(.)"/></persons></xsl:template>
  <xsl:template match="ZTGG" mode="m:to-core"><carrier-size from="{local-name()}">{.}</carrier-size></xsl:template>
  <xsl:template match="FZ" mode="m:to-core"><note from="{local-name()}">{.}</note></xsl:template>
  <xsl:template match="QWBS" mode="m:to-core"><full-text from="{local-name()}">{.}</full-text></xsl:template>

  <!-- 3.1.2.16: a quantity and its unit share the field. -->
  <xsl:template match="ZTSL" mode="m:to-core">
    <xsl:variable name="unit" select="if (matches(., '^[0-9]')) then replace(., '^[0-9.]+ *', '') else ''"/>
    <xsl:variable name="count" select="if ($unit) then replace(., '^([0-9.]+).*', '$1', 's') else string(.)"/>
    <carrier-count><xsl:sequence select="m:origin(.), m:meaning(., m:unpadded($count))"/></carrier-count>
    <xsl:if test="$unit"><carrier-unit><xsl:sequence select="m:origin(.), m:meaning(., $unit)"/></carrier-unit></xsl:if>
  </xsl:template>
</xsl:stylesheet>
