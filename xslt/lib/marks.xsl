<?xml version="1.0" encoding="UTF-8"?>
<!-- Reads security levels and access marks. access.xsl decides what they come to. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt" xmlns:a="urn:mulu:annotations:1">

  <!-- The words are those of the schema, read once, while compiling. -->
  <xsl:variable name="m:mark-vocabulary" static="yes" select="
      let $schema := doc('../../xsd/shared/access.xsd')/*,
          $types := $schema/xs:simpleType,
          $levels := $types[@name eq 'securityWord']//xs:enumeration[.//a:meaning],
          $marks := $types[@name eq 'accessWord']//xs:enumeration[.//a:meaning]
      return map{
        'level-words': map:merge($levels[@value ne 'none'] ! map:entry(string(@value), tokenize(.//@words)[1])),
        'levels': map:merge(for $level in $levels return tokenize($level//@words) ! map:entry(., string($level/@value))),
        'ranks': map:merge($levels ! map:entry(string(@value), xs:integer(.//@rank))),
        'not-secret': $levels[not(.//@secret)] ! string(@value),
        'secret-words': reverse($levels[.//@secret] ! tokenize(.//@words)),
        'marks': map:merge($marks ! map:entry(string(@value), tokenize(.//@words))),
        'approving': $marks//@approving ! tokenize(.),
        'yes': tokenize($schema//a:answers/@yes),
        'traditional': string($schema//a:traditional/@from), 'simplified': string($schema//a:traditional/@to),
        'closed-within': string-join($marks//@within ! tokenize(.), '|')}"/>

  <xsl:variable name="m:security-words" as="map(*)" select="$m:mark-vocabulary?level-words"/>
  <xsl:variable name="m:securities" as="map(*)" select="
      map:merge(($m:mark-vocabulary?levels, tokenize($m:core-schema/xs:annotation/*/a:habits/@placeholders) ! map:entry(., 'none')))"/>
  <xsl:variable name="m:security-ranks" as="map(*)" select="$m:mark-vocabulary?ranks"/>
  <xsl:variable name="m:mark-words" as="map(*)" select="$m:mark-vocabulary?marks"/>

  <!-- The words that say open in any table. 是 does so only as an answer. -->
  <xsl:variable name="m:open-words" as="xs:string+" select="$m:mark-words?open[not(. = $m:mark-vocabulary?yes)]"/>

  <!-- A level or mark as its words are spelled: half-width, simplified, and with no space or invisible character. -->
  <xsl:function name="m:regular" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="
        normalize-unicode($text, 'NFKC') => replace('[\p{Z}\p{C}]', '')
        => translate($m:mark-vocabulary?traditional, $m:mark-vocabulary?simplified)"/>
  </xsl:function>

  <!-- A level that cannot be read counts as secret. -->
  <xsl:function name="m:is-secret" as="xs:boolean">
    <xsl:param name="level" as="xs:string?"/>
    <xsl:sequence select="not($level = $m:mark-vocabulary?not-secret)"/>
  </xsl:function>

  <!-- The level that a text names, or else the highest secret one within it. -->
  <xsl:function name="m:level" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="
        if (map:contains($m:securities, $text)) then $m:securities?($text)
        else let $plain := m:regular($text)
             return if ($plain eq '') then 'none'
                    else (($plain, $m:mark-vocabulary?secret-words[contains($plain, .)]) ! $m:securities?(.), 'unread')[1]"/>
  </xsl:function>

  <xsl:function name="m:access-state" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:param name="open" as="xs:string*"/>
    <xsl:sequence select="
        if ($text = $open) then 'open'
        else if ($text = $m:mark-words?closed) then 'closed'
        else let $plain := m:regular($text)
             return if ($plain = ($open[.], $m:open-words)) then 'open'
                    else if ($plain = ($m:mark-words?declassified, $m:mark-vocabulary?approving)) then 'declassified'
                    else if (matches($plain, $m:mark-vocabulary?closed-within)) then 'closed'
                    else 'unread'"/>
  </xsl:function>

  <xsl:function name="m:access" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:param name="open" as="xs:string*"/>
    <xsl:sequence select="m:origin($field), m:meaning($field, m:access-state($field, $open))"/>
  </xsl:function>

  <xsl:function name="m:security" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="level" select="m:level($field)"/>
    <xsl:if test="not(map:contains($m:securities, string($field)) or $level eq 'unread')">
      <xsl:attribute name="inexact">true</xsl:attribute>
    </xsl:if>
    <xsl:sequence select="m:origin($field), m:meaning($field, $level)"/>
  </xsl:function>

  <xsl:template match="c:cautions" mode="m:to-core"><xsl:copy-of select="."/></xsl:template>
</xsl:stylesheet>
