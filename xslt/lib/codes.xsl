<?xml version="1.0" encoding="UTF-8"?>
<!-- Numbers and coded words. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:a="urn:mulu:annotations:1" xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <xsl:function name="m:is-number" as="xs:boolean">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="$text and not(translate($text, '0123456789', ''))"/>
  </xsl:function>

  <xsl:function name="m:is-letters" as="xs:boolean">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="matches($text, '^[A-Z]+$')"/>
  </xsl:function>

  <xsl:function name="m:unpadded" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="if (starts-with($text, '0') and m:is-number($text)) then string(xs:integer($text)) else $text"/>
  </xsl:function>

  <!-- A value that is no number, or too long, stays as it is, for the target's schema to refuse. -->
  <xsl:function name="m:padded" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:param name="digits" as="xs:integer"/>
    <xsl:sequence select="
        if (not($text) or translate($text, '0123456789', '')) then $text
        else let $number := if (starts-with($text, '0')) then string(xs:integer($text)) else $text
             return concat(substring('000000000', 1, $digits - string-length($number)), $number)"/>
  </xsl:function>

  <xsl:variable name="m:periods" as="element()*" select="
      $m:reference-schema/xs:simpleType[@name eq 'retentionWord']/*/xs:enumeration"/>
  <xsl:variable name="m:retention-words" as="map(*)" select="m:periods-in('words')"/>
  <xsl:variable name="m:retention-letters" as="map(*)" select="m:periods-in('letters')"/>
  <xsl:variable name="m:retention-digits" as="map(*)" select="m:periods-in('digits')"/>
  <!-- The period that each spelling means, the table's own first. A digit means one only where its table says so. -->
  <xsl:variable name="m:retentions" as="map(*)" select="
      map:merge((m:codes-of('retention') ! $m:facts(.)?means, m:inverse($m:retention-words), m:inverse($m:retention-letters),
                 for $period in $m:periods return tokenize($period//a:meaning/@words) ! map:entry(., string($period/@value))))"/>
  <xsl:variable name="m:coded-retentions" as="map(*)" select="
      map:merge((m:inverse($m:retention-digits), $m:retentions))"/>

  <xsl:function name="m:periods-in" as="map(*)">
    <xsl:param name="spelling" as="xs:string"/>
    <xsl:sequence select="
        map:merge($m:periods//a:spelling ! map:entry(string(../../../@value), string(@*[local-name() eq $spelling])))"/>
  </xsl:function>

  <xsl:function name="m:inverse" as="map(*)">
    <xsl:param name="words" as="map(*)"/>
    <xsl:sequence select="map:merge(map:keys($words) ! map:entry($words?(.), .))"/>
  </xsl:function>

  <!-- The functions below give the content of a core element. None ends in a lone call, which Saxon runs at half speed. -->
  <xsl:function name="m:origin" as="attribute()">
    <xsl:param name="field" as="element()"/>
    <xsl:attribute name="from" select="local-name($field)"/>
  </xsl:function>

  <xsl:function name="m:meaning" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:param name="meaning" as="xs:string"/>
    <xsl:if test="$meaning ne string($field)"><xsl:attribute name="written" select="string($field)"/></xsl:if>
    <xsl:value-of select="$meaning"/>
  </xsl:function>

  <xsl:function name="m:number" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="text" as="xs:string" select="string($field)"/>
    <xsl:variable name="number" as="xs:string" select="if (starts-with($text, '0')) then m:unpadded($text) else $text"/>
    <xsl:attribute name="from" select="local-name($field)"/>
    <xsl:if test="$number ne $text"><xsl:attribute name="written" select="$text"/></xsl:if>
    <xsl:value-of select="$number"/>
  </xsl:function>

  <xsl:function name="m:retention" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:sequence select="m:origin($field), m:meaning($field, ($m:retentions?(string($field)), 'unread')[1])"/>
  </xsl:function>

  <xsl:function name="m:department" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="is-code" select="m:is-letters(string($field))"/>
    <xsl:if test="$is-code"><xsl:attribute name="code" select="$field"/></xsl:if>
    <xsl:sequence select="m:origin($field), m:meaning($field, if ($is-code) then '' else string($field))"/>
  </xsl:function>

  <!-- A quantity and its unit in one field, as in 3盒. -->
  <xsl:function name="m:quantity" as="element()+">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="unit" select="if (matches($field, '^[0-9]')) then replace($field, '^[0-9.]+ *', '') else ''"/>
    <xsl:variable name="count" select="if ($unit) then replace($field, '^([0-9.]+).*', '$1', 's') else string($field)"/>
    <carrier-count><xsl:sequence select="m:origin($field), m:meaning($field, m:unpadded($count))"/></carrier-count>
    <xsl:if test="$unit"><carrier-unit><xsl:sequence select="m:origin($field), m:meaning($field, $unit)"/></carrier-unit></xsl:if>
  </xsl:function>
</xsl:stylesheet>
