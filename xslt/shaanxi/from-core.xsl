<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Shaanxi profile XML. The library writes the other fields, by their concepts and types. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:c="urn:mulu:core:1"
    xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:shaanxi:1'"/>

  <!-- A photo number may be a group's. The user says so by supplying ZH and not ZPZH. -->
  <xsl:template match="c:photo" mode="m:from-core">
    <xsl:variable name="given" select="m:given(ancestor::c:record)"/>
    <xsl:sequence select="
        if ($given?ZH and empty(($given?(m:codes-of('group')), ../c:group))) then m:put(m:codes-of('group'), ., m:written(.))
        else m:put('ZH', .)"/>
  </xsl:template>
</xsl:stylesheet>
