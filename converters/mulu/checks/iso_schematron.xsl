<?xml version="1.0" encoding="UTF-8"?>
<!--
  Compiles Schematron with the ISO skeleton, through its hooks. The validator's output is a list of failures, each with
  its record, its field and its message in both languages. What the skeleton lacks is added: variables with content,
  XSLT's own declarations, and the XSLT 2 and 3 bindings.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:axsl="http://www.w3.org/1999/XSL/TransformAlias" xmlns:iso="http://purl.oclc.org/dsdl/schematron">
  <!-- Found in lxml's resources. -->
  <xsl:import href="iso_schematron_skeleton_for_xslt1.xsl"/>
  <xsl:namespace-alias stylesheet-prefix="axsl" result-prefix="xsl"/>

  <xsl:param name="xslt-version" select="'1.0'"/>
  <xsl:variable name="context-xpath">
    <xsl:text>@*|*</xsl:text>
    <xsl:if test="//iso:rule[contains(@context, 'text(') or contains(@context, 'node(')]">|text()</xsl:if>
  </xsl:variable>

  <xsl:template match="iso:schema">
    <axsl:stylesheet version="{$xslt-version}" xmlns:exsl="http://exslt.org/common"
                     xmlns:xs="http://www.w3.org/2001/XMLSchema">
      <xsl:apply-templates select="iso:ns"/>
      <xsl:apply-templates select="." mode="stylesheetbody"/>
    </axsl:stylesheet>
  </xsl:template>

  <xsl:template match="iso:schema/xsl:*[not(self::xsl:key)]"><xsl:copy-of select="."/></xsl:template>

  <xsl:template match="iso:phase">
    <xsl:if test="@id = $phase"><xsl:apply-templates select="iso:let"/></xsl:if>
  </xsl:template>

  <xsl:template match="iso:let">
    <axsl:variable name="{@name}">
      <xsl:if test="$xslt-version != '1.0'"><xsl:copy-of select="@as"/></xsl:if>
      <xsl:if test="@value"><xsl:attribute name="select"><xsl:value-of select="@value"/></xsl:attribute></xsl:if>
      <xsl:if test="not(@value)"><xsl:copy-of select="node()"/></xsl:if>
    </axsl:variable>
  </xsl:template>

  <!-- In XSLT 1.0 a path cannot start from a variable's content. -->
  <xsl:template match="iso:let[not(@value) and *][not(/iso:schema/@queryBinding[contains(., 2) or contains(., 3)])]">
    <axsl:variable name="{@name}..content"><xsl:copy-of select="node()"/></axsl:variable>
    <axsl:variable name="{@name}" select="exsl:node-set(${@name}..content)"/>
  </xsl:template>

  <!-- In ASCII, Saxon's result does not depend on the system's encoding. -->
  <xsl:template name="process-prolog"><axsl:output method="xml" encoding="US-ASCII"/></xsl:template>

  <xsl:template name="process-root">
    <xsl:param name="contents"/>
    <failures><xsl:copy-of select="$contents"/></failures>
  </xsl:template>

  <xsl:template name="process-assert"><xsl:call-template name="failure"/></xsl:template>
  <xsl:template name="process-report"><xsl:call-template name="failure"/></xsl:template>

  <xsl:template name="failure">
    <failure assertion="{@id}" field="{{local-name(ancestor-or-self::*[count(ancestor::*) = 2])}}">
      <axsl:for-each select="ancestor-or-self::*[count(ancestor::*) = 1]">
        <axsl:attribute name="record"><axsl:value-of select="count(preceding-sibling::*)"/></axsl:attribute>
      </axsl:for-each>
      <xsl:for-each select="iso:span">
        <message>
          <xsl:for-each select="node()">
            <xsl:if test="self::text()"><axsl:text><xsl:value-of select="."/></axsl:text></xsl:if>
            <xsl:if test="self::iso:value-of"><axsl:value-of select="{@select}"/></xsl:if>
          </xsl:for-each>
        </message>
      </xsl:for-each>
    </failure>
  </xsl:template>
</xsl:stylesheet>
