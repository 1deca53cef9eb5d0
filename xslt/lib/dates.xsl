<?xml version="1.0" encoding="UTF-8"?>
<!-- Dates: a year, month and day of which any may be unknown, and [ ] for one that was inferred. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:m="urn:mulu:xslt">

  <xsl:function name="m:date" as="attribute()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="inferred" select="starts-with($field, '[') and ends-with($field, ']')"/>
    <xsl:variable name="text" select="if ($inferred) then substring($field, 2, string-length($field) - 2) else string($field)"/>
    <xsl:variable name="parts" as="xs:integer*" select="
        (if (m:is-number($text) and string-length($text) = (4, 6, 8))
         then (substring($text, 1, 4), substring($text, 5, 2), substring($text, 7, 2))
         else if (matches($text, '^[0-9]{4}(年|[-./年][0-9]{1,2}(月|[-./月][0-9]{1,2}日?)?)$'))
         then tokenize($text, '[^0-9]')
         else ())[.] ! xs:integer(.)"/>
    <xsl:attribute name="from" select="local-name($field)"/>
    <xsl:attribute name="written" select="$field"/>
    <xsl:choose>
      <xsl:when test="empty($parts) or $parts[2] > 12 or $parts[3] > 31">
        <xsl:attribute name="unread">true</xsl:attribute>
      </xsl:when>
      <xsl:otherwise>
        <xsl:if test="$parts[1]"><xsl:attribute name="year" select="$parts[1]"/></xsl:if>
        <xsl:if test="$parts[2]"><xsl:attribute name="month" select="$parts[2]"/></xsl:if>
        <xsl:if test="$parts[3]"><xsl:attribute name="day" select="$parts[3]"/></xsl:if>
        <xsl:if test="$inferred"><xsl:attribute name="inferred">true</xsl:attribute></xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:function name="m:is-true" as="xs:boolean">
    <xsl:param name="flag" as="attribute()?"/>
    <xsl:sequence select="$flag = ('true', '1')"/>
  </xsl:function>

  <xsl:function name="m:eight-digits" as="xs:string">
    <xsl:param name="date" as="element()"/>
    <xsl:sequence select="
        if (m:is-true($date/@unread)) then m:written($date)
        else m:padded(($date/@year, '0')[1], 4) || m:padded(($date/@month, '0')[1], 2) || m:padded(($date/@day, '0')[1], 2)"/>
  </xsl:function>

  <xsl:function name="m:bracketed" as="xs:string">
    <xsl:param name="date" as="element()"/>
    <xsl:sequence select="if (m:is-true($date/@inferred)) then '[' || m:eight-digits($date) || ']' else m:eight-digits($date)"/>
  </xsl:function>
</xsl:stylesheet>
