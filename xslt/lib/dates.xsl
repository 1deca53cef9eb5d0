<?xml version="1.0" encoding="UTF-8"?>
<!-- Dates: a year, month and day of which any may be unknown, and [ ] for one that was inferred. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:m="urn:mulu:xslt">

  <xsl:function name="m:date" as="attribute()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="written" select="string($field)"/>
    <xsl:variable name="inferred" select="starts-with($written, '[') and ends-with($written, ']')"/>
    <xsl:variable name="digits" select="m:date-digits(if ($inferred) then substring($written, 2, string-length($written) - 2) else $written)"/>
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

  <!--
    A date as eight digits, or nothing if it has not exactly one reading. 730608 is no year and month, 1958.3-5 may be
    March to May, and 1958.1 is also what a spreadsheet makes of 1958.10.
  -->
  <xsl:function name="m:date-digits" as="xs:string?">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="
        if (m:is-number($text) and string-length($text) eq 8)
        then $text[substring(., 5, 2) le '12' and substring(., 7, 2) le '31']
        else if (matches($text, '^([0-9]{4}|(1[0-9]|20)[0-9]{4}|0{6})$')) then m:date-digits(substring($text || '0000', 1, 8))
        else if (matches($text, '^[0-9]{4}(\.1|[./][0-9]+-[0-9]+)$')) then ()
        else if (matches($text, '^[0-9]{4}(年|[-./年][0-9]{1,2}(月|[-./月][0-9]{1,2}日?)?)$'))
        then m:date-digits(string-join(tokenize($text, '[^0-9]')[.] ! m:padded(., 2)))
        else ()"/>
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
