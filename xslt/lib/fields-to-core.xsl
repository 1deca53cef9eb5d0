<?xml version="1.0" encoding="UTF-8"?>
<!-- Reads a field by its concept and its type. A profile needs a template of its own only where this does not suit. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <!-- By code, the way in which a field is read. It is its concept's kind, unless its type says more. -->
  <xsl:variable name="m:readings" as="map(*)" select="
      map:merge(for $code in map:keys($m:facts), $facts in $m:facts($code), $concept in $facts?concept[.]
                return map:entry($code,
                    if (map:size($facts?means)) then 'coded'
                    else if ($concept eq 'volume' and m:takes-part($code)) then 'parted'
                    else if ($concept eq 'carrier-count' and m:takes-unit($code)) then 'quantity'
                    else if ($concept eq 'creators') then 'creators'
                    else if ($facts?kind eq 'terms' and $facts?listed) then 'list'
                    else if ($facts?kind eq 'count') then 'number'
                    else $facts?kind))"/>

  <!-- Whether a volume's field has room for its part, as in 123(2). -->
  <xsl:function name="m:takes-part" as="xs:boolean">
    <xsl:param name="code" as="xs:string"/>
    <xsl:sequence select="
        empty(m:codes-of('volume-part')) and not($m:facts($code)?numeric)
        and m:has-form($code, m:padded('1', ($m:facts($code)?digits, 1)[1]) || '(1)')"/>
  </xsl:function>

  <!-- Whether a quantity's field has room for its unit, as in 3盒. -->
  <xsl:function name="m:takes-unit" as="xs:boolean">
    <xsl:param name="code" as="xs:string"/>
    <xsl:sequence select="empty(m:codes-of('carrier-unit')) and not($m:facts($code)?numeric) and m:has-form($code, '1盒')"/>
  </xsl:function>

  <xsl:template match="*" mode="m:to-core">
    <xsl:variable name="code" as="xs:string" select="local-name()"/>
    <xsl:variable name="reading" as="xs:string" select="string(map:get($m:readings, $code))"/>
    <xsl:choose>
      <!-- The catch-all: a field with no concept is reported, so it cannot vanish. -->
      <xsl:when test="$reading eq ''">
        <xsl:call-template name="m:report"><xsl:with-param name="findings" select="['loss.dropped', $code, string(.), '']"/></xsl:call-template>
      </xsl:when>
      <xsl:when test="$reading eq 'reference'"><xsl:call-template name="m:reference"/></xsl:when>
      <xsl:when test="$reading eq 'parted'"><xsl:sequence select="m:volume($code, .)"/></xsl:when>
      <xsl:when test="$reading eq 'quantity'"><xsl:sequence select="m:quantity(.)"/></xsl:when>
      <xsl:otherwise>
        <xsl:element name="{map:get($m:facts, $code)?concept}">
          <xsl:choose>
            <xsl:when test="$reading eq 'text'"><xsl:attribute name="from" select="$code"/><xsl:value-of select="."/></xsl:when>
            <xsl:when test="$reading eq 'coded'"><xsl:sequence select="m:coded(.)"/></xsl:when>
            <xsl:otherwise><xsl:sequence select="m:read-as($reading, .)"/></xsl:otherwise>
          </xsl:choose>
        </xsl:element>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The attributes and content of a core element of this kind. -->
  <xsl:function name="m:read-as" as="node()*">
    <xsl:param name="kind" as="xs:string"/>
    <xsl:param name="field" as="element()"/>
    <xsl:sequence select="
        if ($kind eq 'number' or $kind eq 'count') then m:number($field)
        else if ($kind eq 'list') then m:list($field)
        else if ($kind eq 'date') then m:date($field)
        else if ($kind eq 'creators') then m:creators($field)
        else if ($kind eq 'terms') then m:terms($field)
        else if ($kind eq 'retention') then m:retention($field)
        else if ($kind eq 'department') then m:department($field)
        else if ($kind eq 'security') then m:security($field)
        else if ($kind eq 'access') then m:access($field, '开放')
        else (m:origin($field), m:meaning($field, string($field)))"/>
  </xsl:function>

  <!-- One of the field's own words says what its m:means says. Any other is read as it would be anywhere. -->
  <xsl:function name="m:coded" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="meaning" select="m:means(local-name($field), string($field))"/>
    <xsl:sequence select="
        if (exists($meaning)) then (m:origin($field), m:meaning($field, $meaning))
        else m:read-as($m:facts(local-name($field))?kind, $field)"/>
  </xsl:function>

  <!-- A mark with ifAbsent is open where it is blank, but only in a column that exists. -->
  <xsl:variable name="m:open-if-blank" as="xs:string*" select="
      (m:codes-of('access'), m:codes-of('review'))[exists($m:facts(.)?if-absent)][not(. = tokenize($absent))]"/>

  <!-- What a record says without a field, with the blank marks that the profile's own templates left out. -->
  <xsl:template name="m:implied">
    <xsl:choose>
      <xsl:when test="empty($m:open-if-blank)"><xsl:apply-templates select="." mode="m:implied"/></xsl:when>
      <xsl:otherwise>
        <xsl:variable name="record" select="."/>
        <xsl:variable name="implied" as="node()*"><xsl:apply-templates select="." mode="m:implied"/></xsl:variable>
        <xsl:for-each select="$m:open-if-blank[not(. = ($record/*[normalize-space()]/local-name(), $implied/@from))]">
          <xsl:element name="{$m:facts(.)?concept}"><xsl:attribute name="from" select="."/><xsl:attribute name="written"/>open</xsl:element>
        </xsl:for-each>
        <xsl:sequence select="$implied"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
