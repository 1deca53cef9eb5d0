<?xml version="1.0" encoding="UTF-8"?>
<!--
  Writes each core element into the field of its concept, as that field's type asks. A profile needs a template of its
  own only where these do not suit.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <!-- Of a choice of fields, the one that the source had, or else the first. -->
  <xsl:function name="m:field-for" as="xs:string?">
    <xsl:param name="element" as="element()"/>
    <xsl:sequence select="
        let $codes := map:get($m:concept-codes, local-name($element))
        return if (exists($codes[2])) then ($codes[. eq $element/@from], $codes)[1] else $codes"/>
  </xsl:function>

  <!-- By code, the way in which a field is written. -->
  <xsl:variable name="m:writings" as="map(*)" select="
      map:merge(for $code in map:keys($m:facts), $facts in $m:facts($code), $kind in string($facts?kind)
                return map:entry($code,
                    if ($kind eq 'text') then (if (map:size($facts?means)) then 'coded' else 'text')
                    else if ($kind eq 'terms') then 'list'
                    else if ($kind = ('list', 'date', 'retention')) then $kind
                    else if (exists($facts?digits) or $kind eq 'count' or $facts?numeric) then 'number'
                    else 'as-written'))"/>

  <xsl:template match="*" mode="m:from-core">
    <xsl:variable name="code" as="xs:string?" select="m:field-for(.)"/>
    <xsl:variable name="way" as="xs:string" select="string(map:get($m:writings, string($code)))"/>
    <xsl:sequence select="
        if (empty($code)) then m:without-field(.)
        else if ($way eq 'text') then m:put($code, .)
        else if ($way eq 'number') then m:put-number($code, .)
        else if ($way eq 'list') then m:put-list($code, .)
        else if ($way eq 'date') then m:put-date($code, .)
        else if ($way eq 'retention') then m:put-retention($code, .)
        else if ($way eq 'coded') then m:put-word($code, ., m:word-for($code, .))
        else m:put($code, ., m:written(.))"/>
  </xsl:template>

  <!-- The catch-all: an element that has no field is a part of the 档号, or is reported, so it cannot vanish. -->
  <xsl:function name="m:without-field" as="item()*">
    <xsl:param name="element" as="element()"/>
    <xsl:sequence select="
        let $code := $m:part-codes(local-name($element))
        return $element ! (
            if (empty($code)) then m:dropped(.)
            else if (self::c:volume and not(map:contains($m:part-codes, 'volume-part')))
            then m:put-whole-volume($code, ., ($m:written-parts[?concept eq 'volume']?width, 1)[1])
            else if (self::c:retention) then m:put-retention($code, .)
            else if (self::c:department) then m:put($code, ., string((text(), @code)[1]))
            else if (self::c:fonds | self::c:volume) then m:put-number($code, .)
            else m:put($code, ., m:numbered($code, m:written(.))))"/>
  </xsl:function>

  <xsl:template match="c:fonds[m:codes-of('fonds')]" mode="m:from-core">
    <xsl:sequence select="m:put-number(m:field-for(.), .)"/>
  </xsl:template>

  <xsl:template match="c:department[m:codes-of('department')]" mode="m:from-core">
    <xsl:variable name="code" select="m:field-for(.)"/>
    <xsl:variable name="capitals" select="$m:facts($code)?capitals"/>
    <xsl:sequence select="if ($capitals) then m:put-letters($code, ., $capitals) else m:put($code, ., (text(), @code, '')[1])"/>
  </xsl:template>

  <!-- Official terms stand in for the archive's own, where the table has only those and the record has none. -->
  <xsl:template match="c:official-subjects[not(../c:subjects)][m:codes-of('subjects')][empty(m:codes-of('official-subjects'))]"
                mode="m:from-core">
    <xsl:sequence select="m:put-list(m:codes-of('subjects'), .)"/>
  </xsl:template>

  <!-- Part of a volume has its own field, or is written 123(2), or else the record is refused. -->
  <xsl:variable name="m:parted-volume" as="xs:string?" select="m:codes-of('volume')[m:takes-part(.)][1]"/>
  <xsl:template match="c:volume[m:codes-of('volume')]" mode="m:from-core">
    <xsl:variable name="code" select="m:field-for(.)"/>
    <xsl:sequence select="
        if ($m:parted-volume) then m:put($code, ., m:numbered($code, .) || ../c:volume-part[. ne '0'] ! ('(' || . || ')'))
        else if (m:codes-of('volume-part') or map:contains($m:part-codes, 'volume-part')) then m:put-number($code, .)
        else m:put-whole-volume($code, .)"/>
  </xsl:template>
  <xsl:template mode="m:from-core" match="
      c:volume-part[. ne '0'][../c:volume][empty(m:codes-of('volume-part'))][not(map:contains($m:part-codes, 'volume-part'))]">
    <xsl:variable name="volume" as="item()*"><xsl:apply-templates select="../c:volume" mode="m:from-core"/></xsl:variable>
    <xsl:variable name="goes-along" select="
        some $item in $volume satisfies (if ($item instance of array(*)) then $item?1 eq 'fill.supplied' else contains($item?*, '('))"/>
    <xsl:sequence select="if ($goes-along) then $m:parted-volume ! m:traced(., current()) else m:dropped(.)"/>
  </xsl:template>

  <!-- A quantity and its unit may share a field, as in 3盒. -->
  <xsl:variable name="m:quantity-field" as="xs:string?" select="m:codes-of('carrier-count')[m:takes-unit(.)][1]"/>
  <xsl:template match="c:carrier-count[$m:quantity-field]" mode="m:from-core">
    <xsl:sequence select="m:put($m:quantity-field, ., . || ../c:carrier-unit)"/>
  </xsl:template>
  <xsl:template match="c:carrier-unit[$m:quantity-field][../c:carrier-count]" mode="m:from-core">
    <xsl:variable name="count" as="item()*"><xsl:apply-templates select="../c:carrier-count" mode="m:from-core"/></xsl:variable>
    <xsl:variable name="goes-along" select="
        some $item in $count satisfies (if ($item instance of array(*)) then $item?1 eq 'fill.supplied' else ends-with($item?*, .))"/>
    <xsl:sequence select="if ($goes-along) then m:traced($m:quantity-field, .) else m:dropped(.)"/>
  </xsl:template>

  <!--
    By level, the word of a field that lists its words. A level that it lacks takes one of the same rank, or else the next
    higher that is not secret. Where nothing fits, the level is written as it is, for the schema to refuse.
  -->
  <xsl:variable name="m:level-words" as="map(*)" select="
      let $own := m:words-by-meaning($m:security-field, $m:securities), $ranks := $m:security-ranks
      return map:merge(($own,
                        for $level in map:keys($ranks)[. ne 'none'],
                            $fitting in [map:keys($own)[$ranks(.) eq $ranks($level) or ($ranks(.) gt $ranks($level) and not(m:is-secret(.)))]]
                        return $fitting?*[$ranks(.) eq min($fitting?* ! $ranks(.))][1] ! map:entry($level, $own(.))))"/>

  <xsl:template match="c:security" mode="m:from-core">
    <xsl:variable name="code" select="$m:security-field"/>
    <xsl:sequence select="
        if (empty(m:codes-of('security'))) then m:put-security($code, ., ())
        else if (empty($m:facts?($code)?words)) then m:put-security($code, ., m:security-word(.[not(@inexact)]))
        else if (. eq 'none' and map:contains($m:level-words, 'none')) then m:put($code, ., $m:level-words?none)
        else (m:put-security($code, ., ($m:level-words(string(.)), m:security-word(.))[1]),
              if (. eq 'unread') then m:false-friend($code, .) else ())"/>
  </xsl:template>
</xsl:stylesheet>
