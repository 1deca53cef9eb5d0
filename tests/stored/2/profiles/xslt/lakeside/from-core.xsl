<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">
  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>
  <xsl:variable name="m:namespace" select="'urn:mulu:lakeside:1'"/>
  <xsl:template match="c:title" mode="m:from-core"><xsl:sequence select="m:put('BT', .)"/></xsl:template>
  <xsl:template match="c:date" mode="m:from-core"><xsl:sequence select="m:put-date('RQ', .)"/></xsl:template>
  <xsl:template match="c:security" mode="m:from-core"><xsl:sequence select="m:put-security('MJ', ., ())"/></xsl:template>
</xsl:stylesheet>
