<?xml version="1.0" encoding="UTF-8"?>
<!-- Dates: a year, month and day of which any may be unknown, and [ ] for one that was inferred. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:a="urn:mulu:annotations:1" xmlns:m="urn:mulu:xslt">

  <xsl:function name="m:date" as="attribute()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="written" select="string($field)"/>
    <xsl:variable name="inferred" select="starts-with($written, '[') and ends-with($written, ']')"/>
    <xsl:variable name="text" select="if ($inferred) then substring($written, 2, string-length($written) - 2) else $written"/>
    <xsl:variable name="digits" select="m:date-digits((m:by-own-form(local-name($field), $text), $text)[1])"/>
    <xsl:sequence select="m:origin($field)"/>
    <xsl:attribute name="written" select="$written"/>
    <xsl:choose>
      <xsl:when test="$digits">
        <xsl:for-each select="substring($digits, 1, 4)[. ne '0000']"><xsl:attribute name="year" select="."/></xsl:for-each>
        <xsl:for-each select="substring($digits, 5, 2)[. ne '00']"><xsl:attribute name="month" select="."/></xsl:for-each>
        <xsl:for-each select="substring($digits, 7, 2)[. ne '00']"><xsl:attribute name="day" select="."/></xsl:for-each>
        <xsl:if test="$inferred"><xsl:attribute name="inferred">true</xsl:attribute></xsl:if>
      </xsl:when>
      <xsl:otherwise><xsl:attribute name="unread">true</xsl:attribute></xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <!-- The grammar is that of xsd/shared/values.xsd, read while compiling. -->
  <xsl:variable name="m:date-grammar" static="yes" select="$m:value-schema//a:dates"/>
  <xsl:variable name="m:unsure-date" static="yes" select="'^(' || string-join($m:date-grammar/a:unsure/@pattern, '|') || ')$'"/>
  <xsl:variable name="m:date-spellings" static="yes" select="$m:date-grammar/a:spelling ! ('^(?:' || @pattern || ')$')"/>

  <!-- A date as eight digits, or nothing if it has not exactly one reading: 19980600 for 1998年6月. -->
  <xsl:function name="m:date-digits" as="xs:string?">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="
        if (string-length($text) eq 8 and m:is-number($text)) then $text[substring(., 5, 2) le '12' and substring(., 7, 2) le '31']
        else if (matches($text, $m:unsure-date)) then ()
        else for $spelling in $m:date-spellings[matches($text, .)][1]
             return let $parts := m:groups($text, $spelling, 3)
                    return m:date-digits(string-join(($parts[1], tail($parts) ! m:padded('0' || ., 2))))"/>
  </xsl:function>

  <xsl:function name="m:is-true" as="xs:boolean">
    <xsl:param name="flag" as="attribute()?"/>
    <xsl:sequence select="exists($flag) and $flag = ('true', '1')"/>
  </xsl:function>

  <xsl:function name="m:eight-digits" as="xs:string">
    <xsl:param name="date" as="element()"/>
    <xsl:sequence select="
        let $parts := (string($date/@year), string($date/@month), string($date/@day)), $digits := string-join($parts)
        return if (string-length($digits) eq 8) then $digits
               else if (m:is-true($date/@unread)) then m:written($date)
               else string-join((m:padded('0' || $parts[1], 4), tail($parts) ! m:padded('0' || ., 2)))"/>
  </xsl:function>

  <xsl:function name="m:bracketed" as="xs:string">
    <xsl:param name="date" as="element()"/>
    <xsl:sequence select="if (m:is-true($date/@inferred)) then '[' || m:eight-digits($date) || ']' else m:eight-digits($date)"/>
  </xsl:function>
</xsl:stylesheet>
