<?xml version="1.0" encoding="UTF-8"?>
<!--
  A 档号 read into its parts, by the user's pattern or by the forms that the standards give:
    by volume   fonds-inventory-volume, then perhaps a part of the volume, then perhaps a page or item
    by year     fonds-year-retention or fonds-retention-year, then perhaps a department, then an item
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <!-- An archive's own form, such as {QZH}-{ND}-{MLH}-{AJH}-{YH}. {QZH:4} is a part of exactly four characters. -->
  <xsl:param name="code-pattern" as="xs:string" select="''"/>

  <xsl:variable name="m:part-names" as="map(*)" select="
      map{'QZH': 'fonds', 'MLH': 'inventory', 'AJH': 'volume', 'CH': 'volume-part', 'YH': 'last', 'ZYH': 'last',
          'ND': 'year', 'BGQX': 'retention', 'JGWT': 'department', 'ZZJG': 'department', 'WT': 'department',
          'HH': 'box', 'JH': 'item', 'SBJH': 'item', 'ZPZH': 'group', 'ZH': 'photo', 'ZPH': 'photo', 'PH': 'tape'}"/>
  <xsl:variable name="m:placeholder" as="xs:string" select="'\{([^{}:]+)(:([0-9]+))?\}'"/>
  <xsl:variable name="m:pattern-parts" as="xs:string*">
    <xsl:analyze-string select="$code-pattern" regex="{$m:placeholder}">
      <xsl:matching-substring>
        <xsl:sequence select="($m:part-names?(regex-group(1)), 'other')[1]"/>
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

  <xsl:function name="m:escaped" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="replace($text, '[\-.\\?*+{}()\[\]^$|]', '\\$0')"/>
  </xsl:function>

  <xsl:function name="m:by-pattern" as="xs:string*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:analyze-string select="$code" regex="{$m:pattern-regex}">
      <xsl:matching-substring><xsl:sequence select="(1 to count($m:pattern-parts)) ! regex-group(.)"/></xsl:matching-substring>
    </xsl:analyze-string>
  </xsl:function>

  <xsl:function name="m:is-year" as="xs:boolean">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="string-length($text) eq 4 and m:is-number($text)"/>
  </xsl:function>

  <!-- What each part of a code is, if the code has one of the standards' forms. -->
  <xsl:function name="m:form" as="xs:string*">
    <xsl:param name="p" as="xs:string*"/>
    <xsl:variable name="n" select="count($p)"/>
    <xsl:variable name="by-year" select="($n eq 4 or ($n eq 5 and not(m:is-number($p[4])))) and m:is-number($p[$n])"/>
    <xsl:sequence select="
        if ($n lt 3 or $p = '') then ()
        else if ($by-year and m:is-year($p[2]) and (map:contains($m:coded-retentions, $p[3]) or $p[3] eq '0'))
        then (if ($n eq 5) then ('fonds', 'year', 'retention', 'department', 'item') else ('fonds', 'year', 'retention', 'item'))
        else if ($by-year and m:is-year($p[3]) and map:contains($m:retentions, $p[2]))
        then (if ($n eq 5) then ('fonds', 'retention', 'year', 'department', 'item') else ('fonds', 'retention', 'year', 'item'))
        else if (matches(string-join(tail($p), '-'), '^[0-9]{1,3}-[0-9]+(\([0-9]+\)(-[0-9]+)?|(-[0-9]{2})?-[0-9]+)?$'))
        then ('fonds', 'inventory', 'volume', 'volume-part'[$n eq 5], 'last'[$n gt 3])
        else ()"/>
  </xsl:function>

  <!-- A volume number, and its part if it is written as 123(2). -->
  <xsl:function name="m:volume" as="element()+">
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="text" as="xs:string"/>
    <xsl:variable name="split" select="contains($text, '(') and matches($text, '^[0-9]+\([0-9]+\)$')"/>
    <volume from="{$from}" written="{$text}">{m:unpadded(if ($split) then substring-before($text, '(') else $text)}</volume>
    <xsl:if test="$split">
      <volume-part from="{$from}" written="{$text}">{m:unpadded(replace($text, '.*\(|\)', ''))}</volume-part>
    </xsl:if>
  </xsl:function>

  <!--
    The context is the 档号 field. The number after the volume is "last": where a standard lets it be an item number,
    the caller gives the record's page, and a number that differs from it is the item's.
  -->
  <xsl:template name="m:reference">
    <xsl:param name="last" as="xs:string" select="'page'"/>
    <xsl:param name="page" as="element()?"/>
    <xsl:param name="forms" as="xs:boolean" select="true()"/>
    <xsl:variable name="from" select="local-name()"/>
    <xsl:variable name="code" select="string()"/>
    <xsl:variable name="own" select="if ($code-pattern) then m:by-pattern($code) else ()"/>
    <xsl:variable name="texts" select="
        if (exists($own)) then $own
        else tokenize(if (contains($code, 'WS')) then replace($code, '(^|-)WS[·•・.]', '$1') else $code, '-')"/>
    <reference from="{$from}" written="{$code}">
      <xsl:if test="exists($own)"><xsl:attribute name="pattern" select="$code-pattern"/></xsl:if>
      <xsl:for-each select="if (exists($own)) then $m:pattern-parts else if ($forms) then m:form($texts) else ()">
        <xsl:variable name="i" select="position()"/>
        <xsl:variable name="part" select="."/>
        <xsl:variable name="text" as="xs:string" select="$texts[$i]"/>
        <xsl:choose>
          <xsl:when test="$part eq 'fonds'"><fonds from="{$from}">{$text}</fonds></xsl:when>
          <xsl:when test="$part eq 'year'"><year from="{$from}">{$text}</year></xsl:when>
          <xsl:when test="$part eq 'volume'"><xsl:sequence select="m:volume($from, $text)"/></xsl:when>
          <xsl:when test="$part eq 'retention'">
            <xsl:if test="$text ne '0'">
              <retention from="{$from}" written="{$text}">{($m:coded-retentions?($text), 'unread')[1]}</retention>
            </xsl:if>
          </xsl:when>
          <xsl:when test="$part eq 'department'">
            <department from="{$from}" written="{$text}">
              <xsl:choose>
                <xsl:when test="$text eq 'ZZ'"><xsl:attribute name="none">true</xsl:attribute></xsl:when>
                <xsl:when test="m:is-letters($text)"><xsl:attribute name="code" select="$text"/></xsl:when>
                <xsl:otherwise>{$text}</xsl:otherwise>
              </xsl:choose>
            </department>
          </xsl:when>
          <xsl:otherwise>
            <xsl:variable name="name" select="
                if ($part ne 'last') then $part
                else if ($page and m:unpadded($page) ne m:unpadded($text)) then 'item'
                else $last"/>
            <xsl:element name="{$name}">
              <xsl:attribute name="from" select="$from"/>
              <xsl:attribute name="written" select="$text"/>
              <xsl:value-of select="m:unpadded($text)"/>
            </xsl:element>
          </xsl:otherwise>
        </xsl:choose>
      </xsl:for-each>
    </reference>
  </xsl:template>

  <!-- For a table with no 档号 column: the columns that locate a record. -->
  <xsl:function name="m:joined-reference" as="element()?">
    <xsl:param name="fields" as="element()*"/>
    <xsl:if test="$fields">
      <reference written="{string-join($fields, '-')}">
        <xsl:apply-templates select="$fields" mode="m:to-core"/>
      </reference>
    </xsl:if>
  </xsl:function>
</xsl:stylesheet>
