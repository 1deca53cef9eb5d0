<?xml version="1.0" encoding="UTF-8"?>
<!--
  Neighbouring records mostly differ in their place only by the number that ends their 档号. A caller of m:rows may
  leave the rest of the place out of such a record, and mark it "continues". The place is then mapped once for the run.
  This is for stylesheets whose templates for a place look at nothing else, and the others not at the place.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <!-- The fields that such a record leaves out, as codes between spaces. -->
  <xsl:param name="runs" as="xs:string" select="''"/>
  <xsl:variable name="m:place-codes" as="xs:string*" select="tokenize($runs)"/>

  <xsl:template name="m:core-runs">
    <xsl:for-each-group select="*" group-starting-with="*[not(@continues)]">
      <xsl:call-template name="m:core-record"/>
      <xsl:if test="current-group()[2]">
        <xsl:call-template name="m:rest-of-run"><xsl:with-param name="run" select="current-group()"/></xsl:call-template>
      </xsl:if>
    </xsl:for-each-group>
  </xsl:template>

  <xsl:template name="m:rest-of-run">
    <xsl:param name="run" as="element()+"/>
    <xsl:variable name="first" select="."/>
    <xsl:variable name="field" as="element()" select="*[local-name() eq $m:reference-code]"/>
    <xsl:variable name="field-name" as="xs:QName" select="node-name($field)"/>
    <xsl:variable name="number" as="xs:string" select="m:closing-number($field)"/>
    <xsl:variable name="start" as="xs:integer" select="string-length($field) - string-length($number) + 1"/>
    <xsl:variable name="reading" as="item()+" select="m:reading-of($field, $number, $m:reference-code, true(), false())"/>
    <xsl:variable name="name" as="xs:string" select="$reading[1]"/>
    <xsl:choose>
      <xsl:when test="$name = ('page', 'item', 'last') and not($m:pattern-has-digits or $m:source-kinds = 'photo')
                      and empty(subsequence($reading, 3)[local-name() = ('page', 'item', 'box')])">
        <xsl:for-each select="tail($run)">
          <record continues="">
            <xsl:for-each select="*[node-name() eq $field-name][1]">
              <reference from="{$m:reference-code}" written="{.}">
                <xsl:sequence select="m:closing-element($name, ., substring(., $start), (), ())"/>
              </reference>
            </xsl:for-each>
            <xsl:apply-templates select="*[node-name() ne $field-name][normalize-space()]" mode="m:to-core"/>
            <xsl:apply-templates select="." mode="m:implied"/>
          </record>
        </xsl:for-each>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="whole">
          <xsl:copy select="..">
            <xsl:for-each select="tail($run)">
              <xsl:copy><xsl:sequence select="$first/*[local-name() = $m:place-codes], *"/></xsl:copy>
            </xsl:for-each>
          </xsl:copy>
        </xsl:variable>
        <xsl:for-each select="$whole/*/*"><xsl:call-template name="m:core-record"/></xsl:for-each>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
