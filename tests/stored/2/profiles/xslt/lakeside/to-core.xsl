<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all" xmlns="urn:mulu:core:1"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:m="urn:mulu:xslt" xpath-default-namespace="urn:mulu:lakeside:1">
  <xsl:import href="../lib/to-core.xsl"/>
  <xsl:template match="DH" mode="m:to-core"><xsl:call-template name="m:reference"/></xsl:template>
  <xsl:template match="BT" mode="m:to-core"><title from="BT">{.}</title></xsl:template>
  <xsl:template match="RQ" mode="m:to-core"><date><xsl:sequence select="m:date(.)"/></date></xsl:template>
  <xsl:template match="MJ" mode="m:to-core"><security><xsl:sequence select="m:security(.)"/></security></xsl:template>
  <xsl:template match="KF" mode="m:to-core"><access><xsl:sequence select="m:access(., '开放')"/></access></xsl:template>
</xsl:stylesheet>
