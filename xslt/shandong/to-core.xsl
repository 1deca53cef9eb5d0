<?xml version="1.0" encoding="UTF-8"?>
<!-- Shandong profile XML to core. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1"
    xpath-default-namespace="urn:mulu:shandong:1">

  <xsl:import href="../lib/to-core.xsl"/>

  <xsl:template match="DH" mode="m:to-core"><xsl:call-template name="m:reference"/></xsl:template>
  <xsl:template match="DAGDM" mode="m:to-core"><archive-code from="{local-name()}">{.}</archive-code></xsl:template>
  <xsl:template match="ZZJGDM" mode="m:to-core">
    <organisation-code from="{local-name()}">{.}</organisation-code>
  </xsl:template>
  <xsl:template match="QZH" mode="m:to-core"><fonds from="{local-name()}">{.}</fonds></xsl:template>
  <xsl:template match="YH" mode="m:to-core"><page><xsl:sequence select="m:number(.)"/></page></xsl:template>
  <xsl:template match="ND" mode="m:to-core"><year from="{local-name()}">{.}</year></xsl:template>
  <xsl:template match="BGQX" mode="m:to-core">
    <retention><xsl:sequence select="m:retention(.)"/></retention>
  </xsl:template>
  <xsl:template match="JGWT" mode="m:to-core">
    <department><xsl:sequence select="m:department(.)"/></department>
  </xsl:template>
  <xsl:template match="HH" mode="m:to-core"><box><xsl:sequence select="m:number(.)"/></box></xsl:template>
  <xsl:template match="JH" mode="m:to-core"><item><xsl:sequence select="m:number(.)"/></item></xsl:template>
  <xsl:template match="TM" mode="m:to-core"><title from="{local-name()}">{.}</title></xsl:template>
  <xsl:template match="ZY" mode="m:to-core"><abstract from="{local-name()}">{.}</abstract></xsl:template>
  <xsl:template match="ZRZ" mode="m:to-core"><creators><xsl:sequence select="m:creators(.)"/></creators></xsl:template>
  <xsl:template match="WJBH" mode="m:to-core">
    <document-numbers><xsl:sequence select="m:list(.)"/></document-numbers>
  </xsl:template>
  <xsl:template match="SJ" mode="m:to-core"><date><xsl:sequence select="m:date(.)"/></date></xsl:template>
  <xsl:template match="QSSJ" mode="m:to-core"><start-date><xsl:sequence select="m:date(.)"/></start-date></xsl:template>
  <xsl:template match="ZZSJ" mode="m:to-core"><end-date><xsl:sequence select="m:date(.)"/></end-date></xsl:template>
  <xsl:template match="JS" mode="m:to-core"><item-count><xsl:sequence select="m:number(.)"/></item-count></xsl:template>
  <xsl:template match="YS" mode="m:to-core"><page-count><xsl:sequence select="m:number(.)"/></page-count></xsl:template>
  <xsl:template match="MJ" mode="m:to-core"><security><xsl:sequence select="m:security(.)"/></security></xsl:template>
  <xsl:template match="BMQX" mode="m:to-core"><secrecy-term from="{local-name()}">{.}</secrecy-term></xsl:template>
  <xsl:template match="XXGKXX" mode="m:to-core"><disclosure from="{local-name()}">{.}</disclosure></xsl:template>
  <xsl:template match="XXBGKYY" mode="m:to-core">
    <disclosure-reason from="{local-name()}">{.}</disclosure-reason>
  </xsl:template>
  <xsl:template match="FJ" mode="m:to-core"><attachments from="{local-name()}">{.}</attachments></xsl:template>
  <xsl:template match="GB" mode="m:to-core"><version from="{local-name()}">{.}</version></xsl:template>
  <xsl:template match="FLH" mode="m:to-core">
    <classes><xsl:sequence select="m:list(.)"/></classes>
  </xsl:template>
  <xsl:template match="DAZTC | ZTC" mode="m:to-core">
    <subjects><xsl:sequence select="m:list(.)"/></subjects>
  </xsl:template>
  <xsl:template match="GWZTC" mode="m:to-core">
    <official-subjects><xsl:sequence select="m:list(.)"/></official-subjects>
  </xsl:template>
  <xsl:template match="GJC" mode="m:to-core">
    <keywords><xsl:sequence select="m:list(.)"/></keywords>
  </xsl:template>
  <xsl:template match="WJSSRM" mode="m:to-core"><persons><xsl:sequence select="m:list(.)"/></persons></xsl:template>
  <xsl:template match="ZTLX" mode="m:to-core"><carrier-type from="{local-name()}">{.}</carrier-type></xsl:template>
  <xsl:template match="ZTSL" mode="m:to-core">
    <carrier-count><xsl:sequence select="m:number(.)"/></carrier-count>
  </xsl:template>
  <xsl:template match="ZTDW" mode="m:to-core"><carrier-unit from="{local-name()}">{.}</carrier-unit></xsl:template>
  <xsl:template match="ZTGG" mode="m:to-core"><carrier-size from="{local-name()}">{.}</carrier-size></xsl:template>
  <xsl:template match="WJZK" mode="m:to-core"><condition from="{local-name()}">{.}</condition></xsl:template>
  <xsl:template match="SWH" mode="m:to-core"><microform from="{local-name()}">{.}</microform></xsl:template>
  <xsl:template match="DZWDH" mode="m:to-core"><electronic-id from="{local-name()}">{.}</electronic-id></xsl:template>
  <xsl:template match="QWBZ" mode="m:to-core"><full-text from="{local-name()}">{.}</full-text></xsl:template>
  <xsl:template match="FZ" mode="m:to-core"><note from="{local-name()}">{.}</note></xsl:template>

  <!-- 4.1.2.11, 4.3.2.14: a blank means open, but only in a column that exists. -->
  <xsl:template match="JMHK" mode="m:to-core"><review><xsl:sequence select="m:access(., '开放')"/></review></xsl:template>
  <xsl:template match="KZBZ" mode="m:to-core"><access><xsl:sequence select="m:access(., '开放')"/></access></xsl:template>
  <xsl:template match="volume/record | item1/record" mode="m:implied">
    <xsl:if test="not(normalize-space(JMHK) or tokenize($absent) = 'JMHK')"><review from="JMHK" written="">open</review></xsl:if>
    <xsl:next-match/>
  </xsl:template>
  <xsl:template match="item2/record" mode="m:implied">
    <xsl:if test="not(normalize-space(KZBZ) or tokenize($absent) = 'KZBZ')"><access from="KZBZ" written="">open</access></xsl:if>
    <xsl:next-match/>
  </xsl:template>
</xsl:stylesheet>
