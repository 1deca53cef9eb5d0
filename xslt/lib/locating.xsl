<?xml version="1.0" encoding="UTF-8"?>
<!-- The columns that say where a record stands, and a 档号 joined from them for a record that has none. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:a="urn:mulu:annotations:1" xmlns:o="urn:mulu:common:1" xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <!-- A record's field for a concept, or its column that is named after the concept. -->
  <xsl:function name="m:column" as="element()?">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="concept" as="xs:string"/>
    <xsl:sequence select="
        let $names := (m:codes-of($concept), $concept) return $record/*[local-name() = $names][normalize-space()][1]"/>
  </xsl:function>

  <!-- For a record with no 档号: the columns that locate it. -->
  <xsl:function name="m:joined-reference" as="element()?">
    <xsl:param name="fields" as="element()*"/>
    <xsl:if test="$fields and not($fields[1]/../o:reference[normalize-space()])">
      <reference written="{string-join($fields, '-')}">
        <xsl:apply-templates select="$fields" mode="m:to-core"/>
      </reference>
    </xsl:if>
  </xsl:function>

  <xsl:variable name="m:reference-code" as="xs:string" select="
      string(($m:declared-reference/@field, m:codes-of('reference'), 'reference')[1])"/>
  <xsl:variable name="m:locating-codes" as="xs:string*" select="tokenize($m:declared-reference/@fields)"/>
  <xsl:variable name="m:locating-concepts" as="xs:string*" select="
      tokenize($m:core-schema/xs:annotation/*/a:kind[@name eq $m:source-kinds[1]]/@place)"/>

  <xsl:variable name="m:outer-concepts" as="xs:string*" select="
      $m:locating-concepts[position() lt last()] ! (if (. eq 'volume') then (., 'volume-part') else .)"/>
  <xsl:variable name="m:inner-concepts" as="xs:string*" select="$m:locating-concepts[last()], 'item'[$m:by-volume]"/>

  <xsl:function name="m:locating-columns" as="element()*">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        if (exists($m:locating-codes)) then for $code in $m:locating-codes return $record/*[local-name() eq $code][text()]
        else ($m:outer-concepts ! m:column($record, .), ($m:inner-concepts ! m:column($record, .))[1])"/>
  </xsl:function>
</xsl:stylesheet>
