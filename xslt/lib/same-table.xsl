<?xml version="1.0" encoding="UTF-8"?>
<!--
  Back in its own table a record keeps its spellings. Only a 档号, a part of one or a date that is missing there, or
  does not have the table's form, is mapped as it would be from any other table. With one part go the whole 档号 and
  its other parts.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <!-- Whether to map even those. -->
  <xsl:param name="mend" as="xs:boolean" select="true()"/>
  <!-- Whether the records come straight from to-core.xsl, so that nobody can have edited them. -->
  <xsl:param name="fresh" as="xs:boolean" select="false()"/>

  <xsl:variable name="m:part-fields" as="xs:string*" select="$m:plausible/@concept ! m:codes-of(.), $m:reference-field"/>
  <xsl:variable name="m:needed-parts" as="xs:string*" select="
      ($m:locating-concepts ! m:codes-of(.))[not(m:declared-field(.)/(., ..)/@minOccurs = '0')]"/>
  <xsl:variable name="m:mendable" as="xs:string*" select="$m:part-fields, $m:core-elements[@type eq 'date']/@name ! m:codes-of(.)"/>
  <xsl:variable name="m:fillable" as="xs:string*" select="
      $m:part-fields
      [$code-pattern or . = ($m:reference-field, tokenize($absent)) or not(m:declared-field(.)/(., ..)/@minOccurs = '0')]"/>

  <!-- The elements that stand for none of the table's fields, such as those of further columns. -->
  <xsl:function name="m:foreign" as="element()*">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        $record/*[not(map:contains($m:places, string(@from)) or self::c:cautions or self::c:reference[not(@from)])]"/>
  </xsl:function>

  <xsl:function name="m:keeps-spellings" as="xs:boolean">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        if ($fresh) then not(m:foreign($record)[self::c:security | self::c:access | self::c:review] or m:is-recoded($record))
        else m:unedited($record)"/>
  </xsl:function>

  <xsl:function name="m:is-recoded" as="xs:boolean">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        $m:recoding
        and (some $element in $record/(*, c:reference/*), $code in map:keys($map) satisfies exists(m:recoded($code, $element)))"/>
  </xsl:function>

  <!-- Whether its spellings still read as what it now says. A 档号 that is kept whole says no more than its text. -->
  <xsl:function name="m:unedited" as="xs:boolean">
    <xsl:param name="record" as="element()"/>
    <xsl:variable name="written" as="map(*)" select="map:merge($record/*[@from] ! map:entry(string(@from), m:written(.)))"/>
    <xsl:variable name="original">
      <xsl:element name="{$m:table}" namespace="{$m:namespace}">
        <xsl:element name="record" namespace="{$m:namespace}">
          <xsl:for-each select="$m:fields[$written?(.)]">
            <xsl:element name="{.}" namespace="{$m:namespace}">{$written?(.)}</xsl:element>
          </xsl:for-each>
        </xsl:element>
      </xsl:element>
    </xsl:variable>
    <xsl:variable name="reread" as="element()">
      <xsl:for-each select="$original/*/*"><xsl:call-template name="m:core-record"/></xsl:for-each>
    </xsl:variable>
    <xsl:sequence select="
        (every $element in $record/*[not(@pattern or self::c:cautions or self::c:reference[$m:keeps-reference])] satisfies
           some $again in $reread/*[local-name() eq local-name($element)] satisfies deep-equal($element, $again))
        and not(m:is-recoded($record))"/>
  </xsl:function>

  <xsl:function name="m:as-written" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:for-each-group select="$record/*[map:contains($m:places, string(@from))]" group-by="string(@from)">
      <xsl:sequence select="map:entry(current-grouping-key(), m:written(.)), m:traced(current-grouping-key(), .)"/>
    </xsl:for-each-group>
  </xsl:function>

  <!-- A field is not lacking if another of its choice is there. -->
  <xsl:function name="m:lacking" as="xs:string*">
    <xsl:param name="codes" as="xs:string*"/>
    <xsl:param name="written" as="map(*)"/>
    <xsl:sequence select="
        $codes[not(map:contains($written, .))][empty($written?(m:about(m:declared-field(.))/@concept ! m:codes-of(.)))]"/>
  </xsl:function>

  <xsl:function name="m:in-own-table" as="item()+">
    <xsl:param name="record" as="element()"/>
    <xsl:variable name="as-written" select="m:as-written($record)"/>
    <xsl:variable name="written" select="map:merge($as-written[not(. instance of array(*))])"/>
    <xsl:variable name="kept" select="m:completed($record, $as-written, true())"/>
    <xsl:variable name="foreign" select="m:foreign($record)"/>
    <xsl:variable name="faulty" select="
        if ($mend) then ($m:mendable[$repair][map:contains($written, .)][not(m:has-form(., $written(.)))],
                         $m:reference-field[$record/c:reference/@pattern and not($m:keeps-reference)])
        else ()"/>
    <xsl:variable name="lacking" select="m:lacking($m:fillable[$mend], $written)"/>
    <xsl:variable name="misspelled" select="
        $faulty, $m:reference-field[not($m:keeps-reference) and map:contains($written, .) and $m:needed-parts = ($faulty, $lacking)]"/>
    <xsl:variable name="missing" select="
        if ($foreign) then m:lacking($m:fields[not(. = ($m:access-field, $m:second-access-field))], $written)
        else if (($m:reference-field, $m:needed-parts) = ($faulty, $lacking)) then m:lacking($m:part-fields, $written)
        else $lacking"/>
    <xsl:choose>
      <xsl:when test="empty(($misspelled, $missing, $foreign))"><xsl:sequence select="$kept"/></xsl:when>
      <xsl:otherwise>
        <xsl:variable name="mapped" select="m:translated($record)"/>
        <xsl:variable name="new" select="head($mapped)"/>
        <xsl:variable name="taken" select="
            $missing[$new?(.)], distinct-values($misspelled)[$new?(.) ne $written(.)][m:has-form(., $new(.))]"/>
        <xsl:variable name="rebuilt" select="$m:reference-field = ($misspelled, $missing)"/>
        <xsl:variable name="findings" select="
            tail($mapped)[?2 = $taken or ?2 = $foreign/string(@from)
                          or ($rebuilt and matches(?1, '^(claim\.|map\.(conflict|missing|unfit|part|department))'))]"/>
        <xsl:sequence select="
            map:merge(($taken ! map:entry(., $new(.)), head($kept))),
            tail($kept)[not(?2 = $taken)],
            $findings,
            $taken[not(. = $findings[?1 ne 'trace']?2)][map:contains($written, .)] ! ['fill.derived', ., $new(.), $written(.)]"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>
</xsl:stylesheet>
