<?xml version="1.0" encoding="UTF-8"?>
<!--
  The rows or elements of a run of records, as runs-to-core.xsl gives them. Their place is mapped once, with the first.
  Wherever anything is amiss, the record is made whole and mapped like any other.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt"
    xmlns="urn:mulu:core:1">

  <xsl:template name="m:run-rows">
    <xsl:param name="run" as="element()+"/>
    <xsl:param name="as-xml" as="xs:boolean" select="false()"/>
    <xsl:variable name="first" as="element()" select="head($run)"/>
    <xsl:variable name="whole" as="item()+" select="m:mapped($first)"/>
    <xsl:variable name="shared" as="map(*)?" select="if ($run[2]) then m:shared($first, $whole) else ()"/>
    <xsl:sequence select="m:result($whole, $as-xml)"/>
    <xsl:choose>
      <xsl:when test="empty($shared)">
        <xsl:sequence select="tail($run) ! m:result(m:mapped(m:made-whole(., $first)), $as-xml)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="place" as="map(*)" select="$shared?fields"/>
        <xsl:variable name="stem" as="xs:string?" select="$shared?stem"/>
        <xsl:variable name="assumed" as="xs:boolean" select="$shared?assumed"/>
        <!-- Where nobody says anything about access, the answer is the same for all. -->
        <xsl:variable name="unmarked" as="xs:boolean" select="not($m:sets or $run[c:access or c:review or c:cautions])"/>
        <xsl:variable name="for-all" as="item()*" select="if ($unmarked) then m:guarded($first, map{}, map{}, $set) else ()"/>
        <xsl:variable name="common" as="item()+" select="m:updated($place, $for-all), $shared?findings, $for-all[. instance of array(*)]"/>
        <xsl:sequence select="if ($as-xml) then () else m:row($common) || $m:between-thirds || '='"/>
        <xsl:for-each select="tail($run)">
          <xsl:variable name="made" as="item()*">
            <xsl:if test="not(c:item[1] = c:reference/c:item)"><xsl:sequence select="m:reference-part(c:reference/*)"/></xsl:if>
            <xsl:apply-templates select="tail(*)" mode="m:from-core"/>
          </xsl:variable>
          <xsl:variable name="known" as="map(*)" select="m:gathered($made[not(. instance of array(*))])"/>
          <xsl:variable name="filled" as="item()*" select="
              if ($m:sets) then m:filled(., map:merge(($place, $known)), $set, false()) else ()"/>
          <xsl:variable name="fields" as="map(*)" select="if (empty($filled)) then $known else m:updated($known, $filled)"/>
          <xsl:variable name="guarded" as="item()*" select="if ($unmarked) then () else m:guarded(., $known, $fields, $set)"/>
          <xsl:variable name="own" as="map(*)*" select="$fields, $guarded[not(. instance of array(*))]"/>
          <xsl:variable name="text" as="xs:string" select="string-join($own ! ?*, $m:between-pieces)"/>
          <xsl:variable name="number" as="xs:string" select="m:closing-value($fields)"/>
          <xsl:variable name="reference" as="xs:string?" select="
              if (exists($stem)) then concat($stem, m:spelled-closing($number), $m:closing-text)
              else if ($m:reference-field) then string(c:reference/@written)
              else ()"/>
          <xsl:variable name="findings" as="array(*)*" select="
              ($made, $filled, $guarded)[. instance of array(*)],
              if ($assumed) then ['fill.assumed', $m:reference-field, $reference, ''] else (),
              if ($m:derives and exists($stem)) then m:derived-reference(., $reference) else ()"/>
          <xsl:sequence select="
              if (($m:narrows and m:has-wide($text)) or map:size($fields) eq 0 or processing-instruction()
                  or (exists($stem) and $m:checks-closing and exists(m:part-fault($m:closing-part, $number))))
              then m:result(m:mapped(m:made-whole(., $first)), $as-xml)
              else if ($as-xml)
              then m:record((map:merge((reverse($own), $m:reference-field ! map:entry(., $reference), head($common))),
                             tail($common), $findings))
              else string-join(($m:reference-field, $own ! map:keys(.), $m:between-thirds, $reference, $text, $m:between-thirds,
                                $findings), $m:between-pieces) || $m:between-thirds || '+'"/>
        </xsl:for-each>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:function name="m:result" as="item()+">
    <xsl:param name="result" as="item()+"/>
    <xsl:param name="as-xml" as="xs:boolean"/>
    <xsl:sequence select="if ($as-xml) then m:record($result) else m:row($result)"/>
  </xsl:function>

  <xsl:variable name="m:sets" as="xs:boolean" select="map:size($set) gt 0"/>

  <!-- What the run takes over from its first record. Nothing, if that is refused, or its 档号 is approximated or recoded. -->
  <xsl:function name="m:shared" as="map(*)?">
    <xsl:param name="first" as="element()"/>
    <xsl:param name="whole" as="item()+"/>
    <xsl:variable name="mapped" select="head($whole)"/>
    <xsl:variable name="made" as="item()*">
      <xsl:sequence select="$first/c:reference/*[position() lt last()] ! m:reference-part(.)"/>
      <xsl:apply-templates select="m:place($first)" mode="m:from-core"/>
    </xsl:variable>
    <xsl:variable name="codes" select="
        distinct-values(($made[not(. instance of array(*))] ! map:keys(.), $m:stem-codes, $m:lettered-part?codes))
        [map:contains($mapped, .)]"/>
    <xsl:variable name="code" select="string($first/c:reference/@written)"/>
    <xsl:variable name="findings" select="
        $made[. instance of array(*)],
        tail($whole)[?2 = $codes][?1 = ('fill.supplied', 'repair.width', 'claim.stated', 'claim.assumed')]
                    [let $finding := . return empty($made[deep-equal(., $finding)])]"/>
    <xsl:variable name="built" select="if (exists($m:written-forms)) then $mapped(string($m:reference-field)) else ()"/>
    <xsl:variable name="end" select="
        $built ! (m:spelled-closing(m:closing-value($mapped)) || $m:closing-text)"/>
    <xsl:if test="
        empty((tail($whole)[starts-with(?1, 'map.')][not(?1 = ('map.moved', 'map.creators'))], $findings[?3 eq $code]))
        and not($m:reference-field ! (map:contains($map, .) or map:contains($set, .)
                                      or $whole[. instance of array(*)][?1 eq 'repair.width']?2 = .))
        and not($m:closing-codes = $codes)">
      <xsl:sequence select="
          map{'fields': map:merge($codes ! map:entry(., $mapped(.))), 'findings': $findings,
              'stem': $built ! substring(., 1, string-length(.) - string-length($end)),
              'assumed': exists(tail($whole)[?1 eq 'fill.assumed'][?2 eq $m:reference-field])}"/>
    </xsl:if>
  </xsl:function>

  <xsl:function name="m:place" as="element()*">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="$record/*[local-name() = $m:place-concepts]"/>
  </xsl:function>

  <xsl:function name="m:made-whole" as="element()">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="first" as="element()"/>
    <record>
      <reference>
        <xsl:sequence select="$record/c:reference/@*, $first/c:reference/*[position() lt last()], $record/c:reference/*"/>
      </reference>
      <xsl:sequence select="m:place($first), $record/node()[not(self::c:reference)]"/>
    </record>
  </xsl:function>
</xsl:stylesheet>
