<?xml version="1.0" encoding="UTF-8"?>
<!--
  Neighbouring records mostly differ in their place only by the number that ends their 档号. Where the result goes
  straight to from-core.xsl, such a record is marked "continues" and leaves the rest of the place to the first of its run.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:a="urn:mulu:annotations:1"
    xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <!-- Only for stylesheets whose templates for a place look at nothing else, and whose others not at the place. -->
  <xsl:param name="runs" as="xs:boolean" select="false()"/>
  <xsl:variable name="m:is-common" as="xs:boolean" select="$m:profile eq 'common'"/>
  <xsl:variable name="m:in-runs" as="xs:boolean" select="$runs and ($m:is-common or exists($m:declared-reference/@field))"/>

  <xsl:variable name="m:place-concepts" as="xs:string*" select="
      $m:core-elements[xs:annotation/*/a:concept/@part]/@name[not(. = ('page', 'item', 'photo', 'box'))] ! string()"/>
  <!-- What each field is to a run. A box may take the place of a volume, so it matters whether there is one. -->
  <xsl:variable name="m:roles" as="map(*)" select="
      map:merge((map:entry($m:reference-code, 'code'),
                 for $concept in ($m:place-concepts, 'box')
                 return (if ($m:is-common) then $concept else m:codes-of($concept))
                        ! map:entry(., if ($concept eq 'box') then 'box' else 'place')))"/>

  <!-- Codes are alike if they differ only in their last three digits. What a record encloses may belong to its place. -->
  <xsl:template name="m:core-runs">
    <xsl:variable name="namespace" select="namespace-uri()"/>
    <xsl:for-each-group select="*" group-adjacent="
        if (@alone or namespace-uri(*[last()]) ne $namespace) then generate-id()
        else string-join(
            for $field in *, $role in map:get($m:roles, local-name($field))
            return if ($role eq 'place') then (local-name($field), string($field))
                   else if ($role eq 'box') then $role
                   else let $text := string($field), $end := string-length($text) - 2
                        return (substring($text, 1, $end - 1), translate(substring($text, $end), '123456789', '000000000')),
            '&#xFDEF;')">
      <xsl:call-template name="m:core-record"/>
      <xsl:if test="current-group()[2]">
        <xsl:call-template name="m:rest-of-run"><xsl:with-param name="run" select="current-group()"/></xsl:call-template>
      </xsl:if>
    </xsl:for-each-group>
  </xsl:template>

  <xsl:template name="m:rest-of-run">
    <xsl:param name="run" as="element()+"/>
    <xsl:variable name="field" as="element()?" select="*[local-name() eq $m:reference-code]"/>
    <xsl:variable name="number" as="xs:string" select="m:closing-number(string($field))"/>
    <xsl:variable name="start" as="xs:integer" select="string-length($field) - string-length($number) + 1"/>
    <xsl:variable name="stem" as="xs:string" select="substring($field, 1, $start - 1)"/>
    <xsl:variable name="reading" as="item()*" select="
        m:reading-of(string($field), $number, $m:reference-code, true(), false())[$number]"/>
    <xsl:variable name="name" as="xs:string?" select="$reading[1]"/>
    <xsl:variable name="left-out" as="map(*)" select="map:remove($m:roles, map:keys($m:roles)[$m:roles(.) eq 'box'])"/>
    <xsl:choose>
      <xsl:when test="$name = ('page', 'item', 'last') and not($m:pattern-has-digits or $m:source-kinds = 'photo')
                      and empty(subsequence($reading, 3)[local-name() = ('page', 'item', 'box')])
                      and (string-length($number) ge 3
                           or (every $code in $run/*[local-name() eq $m:reference-code] satisfies starts-with($code, $stem)))">
        <xsl:for-each select="tail($run)">
          <record continues="">
            <xsl:for-each select="*[local-name() eq $m:reference-code][1]">
              <reference from="{$m:reference-code}" written="{.}">
                <xsl:sequence select="m:closing-element($name, ., substring(., $start), (), ())"/>
              </reference>
            </xsl:for-each>
            <xsl:apply-templates select="*[not(map:contains($left-out, local-name()))][normalize-space()]" mode="m:to-core"/>
            <xsl:call-template name="m:implied"/>
          </record>
        </xsl:for-each>
      </xsl:when>
      <xsl:otherwise><xsl:for-each select="tail($run)"><xsl:call-template name="m:core-record"/></xsl:for-each></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
