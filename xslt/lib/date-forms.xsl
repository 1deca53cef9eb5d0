<?xml version="1.0" encoding="UTF-8"?>
<!-- The forms that an m:date declares, such as YYYY-MM-DD, YYYY年M月D日 or YYYYMM. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:m="urn:mulu:xslt">

  <!-- "pieces" are its literals and its parts, and "order" the parts' letters. One that is "plain" is digits alone. -->
  <xsl:function name="m:date-form" as="map(*)">
    <xsl:param name="form" as="xs:string"/>
    <xsl:variable name="pieces" select="analyze-string($form, 'YYYY|MM?|DD?')/*"/>
    <xsl:sequence select="map{
        'pieces': $pieces ! string(),
        'order': $pieces[self::*:match] ! substring(., 1, 1),
        'plain': starts-with('YYYYMMDD', $form),
        'regex': '^' || string-join($pieces ! (if (self::*:non-match) then m:escaped(.)
                                               else '([0-9]{' || (if (. = ('M', 'D')) then '1,2' else string-length()) || '})')) || '$'}"/>
  </xsl:function>

  <!-- A date in one of its field's own forms, as eight digits: 19980612 for 12/06/1998 under DD/MM/YYYY. -->
  <xsl:function name="m:by-own-form" as="xs:string?">
    <xsl:param name="code" as="xs:string?"/>
    <xsl:param name="text" as="xs:string"/>
    <xsl:for-each select="$m:facts?($code)?dates[not(?plain)][matches($text, ?regex)][1]">
      <xsl:variable name="order" select="?order"/>
      <xsl:variable name="parts" select="m:groups($text, ?regex, count($order))"/>
      <xsl:sequence select="
          string-join(for $letter in ('Y', 'M', 'D')
                      return m:padded('0' || $parts[index-of($order, $letter)[1]], if ($letter eq 'Y') then 4 else 2))"/>
    </xsl:for-each>
  </xsl:function>

  <!-- The shortest of a field's forms that has a place for all that is known of a date, or else its longest. -->
  <xsl:function name="m:form-for" as="map(*)">
    <xsl:param name="forms" as="map(*)+"/>
    <xsl:param name="date" as="element()"/>
    <xsl:variable name="sizes" select="$forms ! count(?order)"/>
    <xsl:variable name="size" select="(min($sizes[. ge m:date-size($date)]), max($sizes))[1]"/>
    <xsl:sequence select="$forms[count(?order) eq $size][1]"/>
  </xsl:function>

  <xsl:function name="m:date-size" as="xs:integer">
    <xsl:param name="date" as="element()"/>
    <xsl:sequence select="if ($date/@day) then 3 else if ($date/@month) then 2 else 1"/>
  </xsl:function>

  <xsl:function name="m:in-form" as="xs:string">
    <xsl:param name="form" as="map(*)"/>
    <xsl:param name="digits" as="xs:string"/>
    <xsl:sequence select="
        if ($form?plain) then substring($digits, 1, 2 + 2 * count($form?order))
        else string-join($form?pieces ! (
            if (. eq 'YYYY') then substring($digits, 1, 4)
            else if (. eq 'MM') then substring($digits, 5, 2) else if (. eq 'M') then m:unpadded(substring($digits, 5, 2))
            else if (. eq 'DD') then substring($digits, 7, 2) else if (. eq 'D') then m:unpadded(substring($digits, 7, 2))
            else .))"/>
  </xsl:function>
</xsl:stylesheet>
