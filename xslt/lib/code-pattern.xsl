<?xml version="1.0" encoding="UTF-8"?>
<!-- The user's own description of a 档号. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:m="urn:mulu:xslt">

  <!-- An archive's own form, such as {QZH}-{ND}-{MLH}-{AJH}-{YH}. {QZH:4} is a part of exactly four characters. -->
  <xsl:param name="code-pattern" as="xs:string" select="''"/>

  <xsl:variable name="m:pattern-parts" as="xs:string*">
    <xsl:analyze-string select="$code-pattern" regex="{$m:placeholder}">
      <xsl:matching-substring>
        <xsl:sequence select="
            ($m:part-names?(regex-group(1)),
             m:about(m:declared-field(regex-group(1)))/@concept[. = $m:plausible/@concept], 'other')[1]"/>
      </xsl:matching-substring>
    </xsl:analyze-string>
  </xsl:variable>
  <xsl:variable name="m:pattern-regex" as="xs:string">
    <xsl:variable name="literals" select="replace($code-pattern, $m:placeholder, '')"/>
    <xsl:variable name="part" select="'[^' || m:escaped(replace($literals, '[\p{L}\p{N}]', '') || '-') || ']+?'"/>
    <xsl:variable name="pieces" as="xs:string*">
      <xsl:analyze-string select="$code-pattern" regex="{$m:placeholder}">
        <xsl:matching-substring>
          <xsl:sequence select="'(' || (if (regex-group(3)) then '.{' || regex-group(3) || '}' else $part) || ')'"/>
        </xsl:matching-substring>
        <xsl:non-matching-substring><xsl:sequence select="m:escaped(.)"/></xsl:non-matching-substring>
      </xsl:analyze-string>
    </xsl:variable>
    <xsl:sequence select="'^' || string-join($pieces) || '$'"/>
  </xsl:variable>

  <xsl:variable name="m:pattern-has-digits" as="xs:boolean" select="matches(replace($code-pattern, $m:placeholder, ''), '[0-9]')"/>

  <xsl:function name="m:by-pattern" as="xs:string*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:sequence select="m:groups($code, $m:pattern-regex, count($m:pattern-parts))"/>
  </xsl:function>
</xsl:stylesheet>
