<?xml version="1.0" encoding="UTF-8"?>
<!--
  Security levels and access marks. These are decided here, once, for every profile:
  no closed or secret record comes out open, and no level is lowered, whatever the parameters say.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <!-- With no $word, the level is written as the source has it. -->
  <xsl:function name="m:put-security" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="level" as="element()"/>
    <xsl:param name="word" as="xs:string?"/>
    <xsl:sequence select="
        let $new := m:recoded($code, $level),
            $rank := $m:security-ranks?(string($level)),
            $lowers := exists($new) and exists($rank) and not($m:security-ranks?($m:securities?($new)) >= $rank),
            $value := ($word, m:written($level))[1]
        return if (empty(m:code($code))) then m:dropped($level)
               else if (exists($new) and not($lowers)) then m:supplied($code, $new)
               else if ($value eq '') then m:dropped($level)
               else (map:entry($code, $value), m:traced($code, $level),
                     if ($lowers) then ['security.kept', string($level/@from), m:written($level), $new] else (),
                     if ($value ne m:written($level) and $level/@written) then m:loss('loss.approximated', $level) else ())"/>
  </xsl:function>

  <xsl:function name="m:security-word" as="xs:string?">
    <xsl:param name="level" as="element()?"/>
    <xsl:sequence select="$m:security-words?(string($level))"/>
  </xsl:function>

  <!-- Where nobody says anything, the record is closed. -->
  <xsl:function name="m:access-fields" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="fields" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:sequence select="
        if ($record/c:access or $record/c:review or map:size($given)) then m:decide-access($record, $fields, $given)
        else (map:entry(string($m:access-field), $m:closed), ['fill.assumed', $m:access-field, $m:closed, ''])"/>
  </xsl:function>

  <!-- A map may explain an unread mark, or close an open one. It cannot open a closed one. -->
  <xsl:function name="m:mark-state" as="xs:string">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="mark" as="element()"/>
    <xsl:sequence select="
        let $new := m:recoded($code, $mark)
        return if (empty($new) or $mark eq 'closed') then string($mark)
               else m:access-state($new, ($m:open, '开放'))"/>
  </xsl:function>

  <xsl:function name="m:decide-access" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="fields" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:variable name="code" select="string($m:access-field)"/>
    <xsl:variable name="marks" select="$record/(c:access, c:review)"/>
    <xsl:variable name="supplied" select="
        if ($marks) then ($marks[. ne 'closed'] ! m:recoded($code, .))[1] else $given?($code)"/>
    <xsl:variable name="asked" select="
        if ($marks) then every $mark in $marks satisfies m:mark-state($code, $mark) eq 'open'
        else $supplied = ($m:open, '开放')"/>
    <xsl:variable name="secret" select="
        exists(($record/c:security[m:is-secret(.)], $fields?($m:security-field)[m:is-secret($m:securities?(.))]))"/>
    <xsl:variable name="open" select="$asked and not($secret)"/>
    <xsl:variable name="value" select="
        if ($open) then $m:open
        else if (empty($marks) and $supplied and m:access-state($supplied, ()) eq 'closed') then $supplied
        else $m:closed"/>
    <xsl:sequence select="map:entry($code, $value), $marks ! m:traced($code, .)"/>
    <xsl:choose>
      <xsl:when test="$asked and $secret">
        <xsl:sequence select="
            ['access.closed', $code, $value, ($record/c:security ! m:written(.), $fields?($m:security-field))[1]],
            ['fill.assumed', $code, $value, '']"/>
      </xsl:when>
      <xsl:when test="exists($supplied)"><xsl:sequence select="['fill.supplied', $code, $value, '']"/></xsl:when>
      <xsl:when test="empty($marks)"><xsl:sequence select="['fill.assumed', $code, $value, '']"/></xsl:when>
    </xsl:choose>
    <xsl:if test="not($open)">
      <xsl:sequence select="
          $marks[. eq 'closed'][m:recoded($code, .) = ($m:open, '开放')] ! ['access.kept', string(@from), m:written(.), ''],
          $marks[not(m:written(.) = ('控制', '否', ''))][@written] ! m:loss('loss.approximated', .)"/>
    </xsl:if>
    <!-- A table with a second mark must not say there what the first denies. -->
    <xsl:for-each select="m:code($m:second-access-field)">
      <xsl:variable name="second" select="$given?(.)"/>
      <xsl:choose>
        <xsl:when test="$record/c:review and not($open)">
          <xsl:sequence select="map:entry(., $m:closed), m:traced(., $record/c:review)"/>
        </xsl:when>
        <xsl:when test="$record/c:review[m:written(.)]"><xsl:sequence select="map:entry(., $m:open)"/></xsl:when>
        <xsl:when test="$second">
          <xsl:sequence select="m:supplied(., if ($open or m:access-state($second, ()) eq 'closed') then $second else $m:closed)"/>
        </xsl:when>
      </xsl:choose>
    </xsl:for-each>
  </xsl:function>
</xsl:stylesheet>
