<?xml version="1.0" encoding="UTF-8"?>
<!-- Reads columns that were matched to concepts, and to no province's fields. Each is named after its element in core. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:o="urn:mulu:common:1" xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <xsl:template match="o:*[map:contains($m:concept-kinds, local-name())]" mode="m:to-core" priority="-0.1">
    <xsl:element name="{local-name()}"><xsl:sequence select="m:read-as($m:concept-kinds(local-name()), .)"/></xsl:element>
  </xsl:template>

  <xsl:template match="o:reference" mode="m:to-core"><xsl:call-template name="m:reference"/></xsl:template>
  <xsl:template match="o:volume" mode="m:to-core"><xsl:sequence select="m:volume(local-name(), .)"/></xsl:template>
  <xsl:template match="o:creators" mode="m:to-core"><creators><xsl:sequence select="m:creators(.)"/></creators></xsl:template>
  <xsl:template match="o:carrier-count" mode="m:to-core">
    <xsl:choose>
      <xsl:when test="../o:carrier-unit"><carrier-count><xsl:sequence select="m:read-as('text', .)"/></carrier-count></xsl:when>
      <xsl:otherwise><xsl:sequence select="m:quantity(.)"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
  <xsl:template match="o:classes" mode="m:to-core">
    <classes><xsl:sequence select="m:list(., if (contains(., ';')) then ' *; *' else ' *[+＋；] *')"/></classes>
  </xsl:template>
</xsl:stylesheet>
