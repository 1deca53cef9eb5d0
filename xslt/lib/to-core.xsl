<?xml version="1.0" encoding="UTF-8"?>
<!--
  The frame of every to-core.xsl. It reads each field by its concept. A profile imports it, and adds a template in mode
  m:to-core for a field that is peculiar. In mode m:implied it may add what a record says without a field of its own.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:m="urn:mulu:xslt"
    xmlns="urn:mulu:core:1">

  <xsl:include href="findings.xsl"/>
  <xsl:include href="schema.xsl"/>
  <xsl:include href="types.xsl"/>
  <xsl:include href="codes.xsl"/>
  <xsl:include href="dates.xsl"/>
  <xsl:include href="date-forms.xsl"/>
  <xsl:include href="lists.xsl"/>
  <xsl:include href="forms.xsl"/>
  <xsl:include href="code-pattern.xsl"/>
  <xsl:include href="references.xsl"/>
  <xsl:include href="locating.xsl"/>
  <xsl:include href="older-profiles.xsl"/>
  <xsl:include href="marks.xsl"/>
  <xsl:include href="fields-to-core.xsl"/>
  <xsl:include href="concepts.xsl"/>
  <xsl:include href="runs-to-core.xsl"/>

  <xsl:output method="xml" encoding="UTF-8"/>

  <!-- The columns that the source file lacks, as codes between spaces. It matters where a blank has a meaning. -->
  <xsl:param name="absent" as="xs:string" select="''"/>

  <xsl:template match="/*">
    <xsl:variable name="kind" as="xs:string"><xsl:apply-templates select="." mode="m:kind"/></xsl:variable>
    <catalogue kind="{$kind}" source="{m:revision-of(namespace-uri())}/{local-name()}">
      <xsl:choose>
        <xsl:when test="$m:in-runs"><xsl:call-template name="m:core-runs"/></xsl:when>
        <xsl:otherwise>
          <xsl:for-each select="*">
            <xsl:text>&#10;</xsl:text>
            <xsl:call-template name="m:core-record"/>
          </xsl:for-each>
        </xsl:otherwise>
      </xsl:choose>
      <xsl:text>&#10;</xsl:text>
    </catalogue>
  </xsl:template>

  <!-- The same result as a string, which no system's default encoding can touch. -->
  <xsl:template name="m:markup">
    <xsl:variable name="core"><xsl:apply-templates select="/*"/></xsl:variable>
    <xsl:sequence select="serialize($core)"/>
  </xsl:template>

  <xsl:template name="m:core-record">
    <record>
      <xsl:copy-of select="@id, @alone"/>
      <xsl:apply-templates select="*[normalize-space()]" mode="m:to-core"/>
      <xsl:call-template name="m:implied"/>
    </record>
  </xsl:template>

  <xsl:template match="*" mode="m:kind"><xsl:sequence select="string-join($m:source-kinds, ' ')"/></xsl:template>
  <xsl:template match="*" mode="m:implied">
    <xsl:if test="not(*[local-name() eq $m:reference-code][normalize-space()])">
      <xsl:sequence select="m:joined-reference(m:locating-columns(.))"/>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
