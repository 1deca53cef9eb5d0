<?xml version="1.0" encoding="UTF-8"?>
<!--
  What a from-core template calls to put a core element into a field. Each function gives the field as a
  one-entry map, with findings as arrays. Where the table has no such field, it reports the loss instead.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:a="urn:mulu:annotations:1" xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <!-- Of several codes, the one that this table has is used. -->
  <xsl:function name="m:put" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="from" as="element()"/>
    <xsl:sequence select="
        let $code := $codes[map:contains($m:places, .)][1], $value := string($from)
        return if ($m:plain and $code and $value) then map:entry($code, $value) else m:put($codes, $from, $value)"/>
  </xsl:function>

  <xsl:function name="m:put" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="from" as="element()"/>
    <xsl:param name="value" as="xs:string"/>
    <xsl:sequence select="
        let $code := $codes[map:contains($m:places, .)][1]
        return if ($m:plain and $code and $value) then map:entry($code, $value) else m:put($codes, $from, $value, false())"/>
  </xsl:function>

  <xsl:function name="m:put" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="from" as="element()"/>
    <xsl:param name="value" as="xs:string"/>
    <xsl:param name="approximated" as="xs:boolean"/>
    <xsl:sequence select="
        let $code := m:code($codes),
            $new := if ($m:recoding and $code) then m:recoded($code, $from) else ()
        return if (empty($code)) then m:dropped($from)
               else if (exists($new)) then (m:supplied($code, $new), m:traced($code, $from))
               else if ($value eq '') then m:dropped($from)
               else (map:entry($code, $value),
                     if ($approximated) then m:loss('loss.approximated', $from) else (),
                     if ($trace) then m:traced($code, $from) else ())"/>
  </xsl:function>

  <xsl:function name="m:code" as="xs:string?">
    <xsl:param name="codes" as="xs:string*"/>
    <xsl:sequence select="$codes[map:contains($m:places, .)][1]"/>
  </xsl:function>

  <!-- What the user's map makes of a value, if anything. Padding does not matter. -->
  <xsl:function name="m:recoded" as="xs:string?">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="from" as="element()"/>
    <xsl:sequence select="$map?($code) ! (?(m:written($from)), ?(m:unpadded(m:written($from))))[1]"/>
  </xsl:function>

  <xsl:function name="m:supplied" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="value" as="xs:string"/>
    <xsl:sequence select="map:entry($code, $value), ['fill.supplied', $code, $value, '']"/>
  </xsl:function>

  <xsl:function name="m:from-reference" as="array(*)">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="value" as="xs:string"/>
    <xsl:sequence select="['fill.derived', $code, $value, '档号']"/>
  </xsl:function>

  <xsl:function name="m:traced" as="array(*)?">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="from" as="element()"/>
    <xsl:sequence select="if ($trace) then ['trace', string($from/@from), $code, ''] else ()"/>
  </xsl:function>

  <xsl:function name="m:namesake" as="element()?">
    <xsl:param name="element" as="element()"/>
    <xsl:param name="among" as="element()?"/>
    <xsl:sequence select="let $name := node-name($element) return $among/*[node-name() eq $name][1]"/>
  </xsl:function>

  <xsl:function name="m:contradicts" as="xs:boolean">
    <xsl:param name="column" as="element()"/>
    <xsl:param name="twin" as="element()"/>
    <xsl:sequence select="
        if ($column/self::c:department) then m:other-department($column, $twin)
        else if ($column/self::c:volume)
        then $column ne $twin or string($column/../c:volume-part) ne string($twin/../c:volume-part)
        else string($column) ne string($twin) and m:bare($column) ne m:bare($twin)
             and not($column/self::c:retention and ($column, $twin) = 'unread')"/>
  </xsl:function>

  <!-- j17 and J017 are one fonds. -->
  <xsl:function name="m:bare" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="replace(upper-case($text), '^([A-Z]*)0+([0-9])', '$1$2')"/>
  </xsl:function>

  <!-- A part of a 档号 is not lost where the target keeps the whole 档号. -->
  <xsl:function name="m:dropped" as="array(*)*">
    <xsl:param name="from" as="element()"/>
    <xsl:sequence select="
        let $inside := exists($from/parent::c:reference),
            $part := if ($inside) then $from else m:namesake($from, $from/../c:reference)
        return if ($m:keeps-reference and $part and ($inside or not(m:contradicts($from, $part))))
               then m:traced($m:reference-field, $from)
               else (if ($inside or m:written($from) eq '') then () else m:loss('loss.dropped', $from),
                     if ($part and not($m:keeps-reference)) then m:reference-loss($part/..) else ())"/>
  </xsl:function>

  <xsl:function name="m:reference-loss" as="array(*)?">
    <xsl:param name="reference" as="element()"/>
    <xsl:sequence select="$reference[@from] ! m:loss(if ($m:reference-field) then 'loss.approximated' else 'loss.dropped', .)"/>
  </xsl:function>

  <!-- Padded as the field's type says. -->
  <xsl:function name="m:put-number" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="number" as="element()"/>
    <xsl:sequence select="m:put($codes, $number, m:numbered(m:code($codes), string($number)))"/>
  </xsl:function>

  <xsl:function name="m:numbered" as="xs:string">
    <xsl:param name="code" as="xs:string?"/>
    <xsl:param name="text" as="xs:string"/>
    <xsl:variable name="facts" as="map(*)?" select="$m:facts?($code)"/>
    <xsl:sequence select="
        if (empty($facts?digits)) then $text
        else if (not($facts?letter)) then m:padded($text, $facts?digits)
        else if (matches($text, '^[A-Z][0-9]+$')) then substring($text, 1, 1) || m:padded(substring($text, 2), $facts?digits)
        else $text"/>
  </xsl:function>

  <!-- In the field's form. What the form has no place for, a day or the mark of an inferred date, is reported. -->
  <xsl:function name="m:put-date" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="date" as="element()"/>
    <xsl:variable name="facts" as="map(*)?" select="$m:facts?(m:code($codes))"/>
    <xsl:variable name="inferred" as="xs:boolean" select="m:is-true($date/@inferred)"/>
    <xsl:choose>
      <xsl:when test="m:is-true($date/@unread) or empty($facts?dates)">
        <xsl:sequence select="m:put-date($codes, $date, m:eight-digits($date), $inferred)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="form" select="if (exists($facts?dates[2])) then m:form-for($facts?dates, $date) else $facts?dates"/>
        <xsl:variable name="text" select="m:in-form($form, m:eight-digits($date))"/>
        <xsl:sequence select="
            m:put($codes, $date, if ($inferred and $facts?brackets) then '[' || $text || ']' else $text,
                  ($inferred and not($facts?brackets)) or m:date-size($date) gt count($form?order))"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <!-- What could not be read is refused where it would pass for a date: six digits, or 03/04/1998 under DD/MM/YYYY. -->
  <xsl:function name="m:put-date" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="date" as="element()"/>
    <xsl:param name="value" as="xs:string"/>
    <xsl:param name="approximated" as="xs:boolean"/>
    <xsl:sequence select="
        m:put($codes, $date, $value, $approximated),
        if ($date/@unread and (matches($value, '^\[?[0-9]{6}\]?$') or exists(m:by-own-form(m:code($codes), translate($value, '[]', '')))))
        then m:code($codes)[empty(m:recoded(., $date))] ! ['map.date', ., $value, '']
        else ()"/>
  </xsl:function>

  <!-- With the separator that the field's type declares, and no more entries than it allows. -->
  <xsl:function name="m:put-list" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="list" as="element()"/>
    <xsl:variable name="facts" as="map(*)?" select="$m:facts?(m:code($codes))"/>
    <xsl:variable name="separator" as="xs:string" select="($facts?separator, ';')[1]"/>
    <xsl:sequence select="
        if ($facts?most) then m:put-first($codes, $list, $separator, $facts?most) else m:put-list($codes, $list, $separator)"/>
  </xsl:function>

  <!-- An entry that holds the separator will read as two. -->
  <xsl:function name="m:put-list" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="list" as="element()"/>
    <xsl:param name="separator" as="xs:string"/>
    <xsl:sequence select="
        if ($list/c:entry[contains(string(), $separator)][contains(m:masked(.), $separator)])
        then m:put($codes, $list, m:joined($list, $separator), true())
        else m:put($codes, $list, m:joined($list, $separator))"/>
  </xsl:function>

  <xsl:function name="m:put-three" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="list" as="element()"/>
    <xsl:sequence select="m:put-first($codes, $list, ';', 3)"/>
  </xsl:function>

  <!-- The first few creators and [等]. The fonds' own takes the last place if it would be left out. -->
  <xsl:function name="m:put-first" as="item()*">
    <xsl:param name="codes" as="xs:string+"/>
    <xsl:param name="list" as="element()"/>
    <xsl:param name="separator" as="xs:string"/>
    <xsl:param name="most" as="xs:integer"/>
    <xsl:choose>
      <xsl:when test="$list/c:entry[$most + 1] and m:code($codes)">
        <xsl:variable name="name" select="($list/../c:fonds-name, m:given($list/..)?fonds-name)[1] ! string()"/>
        <xsl:variable name="own" select="
            ($list/c:entry[. = $name], $list/c:entry[$name and (ends-with($name, .) or ends-with(., $name))])[1]"/>
        <xsl:variable name="first" select="$list/c:entry[position() le $most]"/>
        <xsl:variable name="kept" select="if ($own except $first) then ($first[position() lt $most], $own) else $first"/>
        <xsl:sequence select="
            m:put($codes, $list, string-join($kept, $separator) || '[等]', true()),
            if ($own or exists(m:recoded(m:code($codes), $list))) then ()
            else ['map.creators', string($list/@from), m:written($list), string-join($list/c:entry except $kept, $separator)]"/>
      </xsl:when>
      <xsl:otherwise><xsl:sequence select="m:put-list($codes, $list, $separator)"/></xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <!-- In the spelling that the field declares, or that its list of values shows. -->
  <xsl:function name="m:put-retention" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="retention" as="element()"/>
    <xsl:sequence select="m:put-retention($code, $retention, ($m:period-words($code), $m:retention-words)[1])"/>
  </xsl:function>

  <xsl:variable name="m:period-words" as="map(*)" select="
      map:merge(for $code in m:codes-of('retention'), $facts in $m:facts($code)
                return map:entry($code, map:merge((
                    m:words-by-meaning($code, $m:retentions),
                    m:periods-spelled(($facts?spelling, 'letters'[$facts?words = $m:retention-letters?*])[1])))))"/>

  <xsl:function name="m:put-retention" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="retention" as="element()"/>
    <xsl:param name="words" as="map(*)"/>
    <xsl:sequence select="m:put-word($code, $retention, $words?(string($retention)))"/>
  </xsl:function>

  <!-- With no $word, the value is written as the source has it. -->
  <xsl:function name="m:put-word" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="from" as="element()"/>
    <xsl:param name="word" as="xs:string?"/>
    <xsl:variable name="text" select="($word, if ($from/self::c:retention) then m:written($from) else string($from))[1]"/>
    <xsl:sequence select="
        m:put($code, $from, $text),
        if (m:means($code, $text) ne string($from) and empty(m:recoded($code, $from))) then ['map.word', $code, $text, ''] else ()"/>
  </xsl:function>

  <!-- A value that could not be read must not gain a meaning by happening to be one of the target's own words. -->
  <xsl:function name="m:false-friend" as="array(*)?">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="from" as="element()"/>
    <xsl:sequence select="m:written($from)[m:means($code, .)][empty(m:recoded($code, $from))] ! ['map.word', $code, ., '']"/>
  </xsl:function>

  <!-- For a target with no place for part of a volume. Dropping the part would merge two volumes, so it is refused. -->
  <xsl:function name="m:put-whole-volume" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="volume" as="element()"/>
    <xsl:sequence select="m:put-whole-volume($code, $volume, ($m:facts?($code)?digits, 1)[1])"/>
  </xsl:function>

  <xsl:function name="m:put-whole-volume" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="volume" as="element()"/>
    <xsl:param name="digits" as="xs:integer"/>
    <xsl:sequence select="
        let $part := $volume/../c:volume-part[. ne '0'],
            $old := if ($part/@from = $volume/@from) then m:written($volume)
                    else m:written($volume) || '(' || $part ! m:written(.) || ')',
            $new := $map?($code) ! (?($old), ?(m:written($volume) || '(' || $part || ')'), ?($volume || '(' || $part || ')'))[1]
        return if (empty($part) or empty(m:code($code))) then m:put($code, $volume, m:padded($volume, $digits))
               else if (exists($new)) then m:supplied($code, $new)
               else (map:entry($code, m:padded($volume, $digits) || '(' || $part || ')'), ['map.part', $code, $old, ''])"/>
  </xsl:function>

  <!-- A part of the target's 档号 that has no column, and so no type in the schema. -->
  <xsl:function name="m:checked-part" as="array(*)?">
    <xsl:param name="fields" as="map(*)"/>
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="fits" as="xs:boolean"/>
    <xsl:sequence select="
        if (not(map:contains($fields, $code))) then ['map.missing', $code, '', '']
        else if ($fits) then ()
        else ['map.unfit', $code, string($fields?($code)), '']"/>
  </xsl:function>

  <!-- The 档号 as built, unless the user recodes it whole, or supplies one where none can be built. -->
  <xsl:function name="m:put-reference" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:param name="built" as="item()*"/>
    <xsl:sequence select="
        if (not($m:recoding or map:contains($given, string($m:reference-field)))) then $built
        else let $source := $record/c:reference,
                 $failed := exists($built[. instance of array(*)][starts-with(?1, 'map.')]),
                 $new := ($source ! m:recoded($m:reference-field, .), $given?($m:reference-field)[$failed])[1]
             return if (empty($new)) then $built
                    else (m:supplied($m:reference-field, $new),
                          ($source[@from], $source[not(@from)]/*) ! m:loss('loss.approximated', .))"/>
  </xsl:function>
</xsl:stylesheet>
