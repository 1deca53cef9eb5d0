<?xml version="1.0" encoding="UTF-8"?>
<!-- Core's values as they are printed. The words for periods and levels are those of core's schema. -->
<xsl:stylesheet version="3.0" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:a="urn:mulu:annotations:1" xmlns:m="urn:mulu:xslt"
    xpath-default-namespace="urn:mulu:core:1">

  <xsl:variable name="m:periods" static="yes" select="
      doc('../../xsd/shared/references.xsd')/*/xs:simpleType[@name eq 'retentionWord']//xs:enumeration[.//a:spelling]
      ! map{'name': string(@value), 'word': string(.//a:spelling/@words)}"/>
  <!-- From the lowest to the highest. -->
  <xsl:variable name="m:secret-levels" static="yes" select="
      doc('../../xsd/shared/access.xsd')/*/xs:simpleType[@name eq 'securityWord']//xs:enumeration[.//@secret]
      ! map{'name': string(@value), 'words': tokenize(.//@words)}"/>

  <xsl:function name="m:written" as="xs:string">
    <xsl:param name="value" as="element()"/>
    <xsl:sequence select="
        if ($value/@written) then string($value/@written) else if ($value/entry) then string-join($value/entry, '；') else string($value)"/>
  </xsl:function>

  <!-- HTML has no way to write these control characters. -->
  <xsl:function name="m:printable" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="replace($text, '[&#x7F;-&#x9F;]', '&#xFFFD;')"/>
  </xsl:function>

  <!-- From its own column, or else from the 档号. -->
  <xsl:function name="m:part-element" as="element()?">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="concept" as="xs:string"/>
    <xsl:sequence select="($record/*[local-name() eq $concept], $record/reference/*[local-name() eq $concept])[1]"/>
  </xsl:function>

  <xsl:function name="m:part" as="xs:string">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="concept" as="xs:string"/>
    <xsl:sequence select="string(m:part-element($record, $concept))"/>
  </xsl:function>

  <xsl:function name="m:period" as="xs:string">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        let $period := m:part-element($record, 'retention')
        return string(($m:periods[?name eq $period]?word, $period ! m:written(.))[1])"/>
  </xsl:function>

  <!-- Eight digits, with zeros for what is unknown, and in brackets if it was inferred. -->
  <xsl:function name="m:date" as="xs:string">
    <xsl:param name="date" as="element()"/>
    <xsl:sequence select="
        if ($date/@unread or empty($date/@year)) then m:written($date)
        else let $digits := format-number($date/@year * 10000 + ($date/@month, 0)[1] * 100 + ($date/@day, 0)[1], '00000000')
             return if ($date/@inferred = ('true', '1')) then '[' || $digits || ']' else $digits"/>
  </xsl:function>

  <!-- A level that cannot be read counts as secret. -->
  <xsl:function name="m:is-secret" as="xs:boolean">
    <xsl:param name="level" as="element()"/>
    <xsl:sequence select="$level = ($m:secret-levels?name, 'unread')"/>
  </xsl:function>

  <!-- A record's own level if that is secret, and any that stands elsewhere in its row or above it. -->
  <xsl:function name="m:secret-levels" as="xs:string*">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        $record/security[m:is-secret(.)] ! string(),
        for $text in ($record/cautions/caution, $record/(access, review)/@written) ! translate(., ' &#x3000;', '')
        return $m:secret-levels[some $word in ?words satisfies contains($text, $word)]?name"/>
  </xsl:function>

  <!-- The word for a cover, or nothing if no record is secret. -->
  <xsl:function name="m:highest-level" as="xs:string?">
    <xsl:param name="records" as="element()*"/>
    <xsl:sequence select="
        let $levels := distinct-values($records ! m:secret-levels(.))
        return ('涉密'[exists($levels)], $m:secret-levels[?name = $levels] ! head(?words))[last()]"/>
  </xsl:function>
</xsl:stylesheet>
