<?xml version="1.0" encoding="UTF-8"?>
<!-- The target's 档号: built from its fields in the form that its XSD declares, or kept where it declares none. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:a="urn:mulu:annotations:1" xmlns:c="urn:mulu:core:1"
    xmlns:m="urn:mulu:xslt">

  <xsl:variable name="m:written-forms" as="map(*)*" select="
      if ($m:reference-code = $m:fields and not($m:keeps-reference)) then $m:own-forms[?written] else ()"/>
  <xsl:variable name="m:written-parts" as="map(*)*">
    <xsl:for-each-group select="$m:written-forms?parts" group-by="?name"><xsl:sequence select="."/></xsl:for-each-group>
  </xsl:variable>
  <!-- By concept, the code that a part goes by among the fields. -->
  <xsl:variable name="m:part-codes" as="map(*)" select="map:merge($m:written-parts ! map:entry(?concept, ?codes[1]))"/>

  <xsl:template match="*" mode="m:finish">
    <xsl:param name="f" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:choose>
      <xsl:when test="exists($m:written-forms) and not(map:contains($f, string($m:reference-field)))">
        <xsl:sequence select="m:built-reference(., $f, $given)"/>
      </xsl:when>
      <xsl:when test="$m:keeps-reference and $m:reference-field and not(map:contains($f, string($m:reference-field)))">
        <xsl:sequence select="c:reference ! m:kept-reference(., $f, $given)"/>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <xsl:function name="m:kept-reference" as="item()*">
    <xsl:param name="reference" as="element()"/>
    <xsl:param name="f" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:sequence select="
        if ($reference/@from) then m:put($m:reference-field, $reference, m:written($reference))
        else m:rejoined-reference($reference, $f, $given)"/>
  </xsl:function>

  <!--
    One that was joined from columns takes their recodings. Where it was not the source's table that chose the columns,
    it also takes the parts that the user supplies, and needs the record's own number and something more.
  -->
  <xsl:function name="m:rejoined-reference" as="item()*">
    <xsl:param name="reference" as="element()"/>
    <xsl:param name="f" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:variable name="parts" as="map(*)*">
      <xsl:for-each-group select="$reference/*" group-adjacent="string(@from)">
        <xsl:variable name="code" select="m:usual-code(local-name()[. = ('fonds', 'inventory', 'volume')])"/>
        <xsl:variable name="new" select="$code ! m:recoded(., current())"/>
        <xsl:sequence select="map{'concept': local-name(), 'text': ($new, m:written(.))[1], 'supplied': $code[exists($new)]}"/>
      </xsl:for-each-group>
    </xsl:variable>
    <xsl:variable name="placed" as="map(*)*" select="
        for $concept in ($m:outer-concepts, $m:inner-concepts), $code in m:usual-code($concept)
        return ($parts[?concept eq $concept], $given?($code)[.] ! map{'concept': $concept, 'text': ., 'supplied': $code})[1]"/>
    <xsl:variable name="inner" select="($parts, $placed)[?concept = $m:inner-concepts][1]"/>
    <xsl:variable name="used" select="
        if (not($m:derives)) then $parts
        else if (exists($inner) and exists($placed[2])) then ($placed[?concept = $m:outer-concepts], $inner)
        else ()"/>
    <xsl:variable name="text" select="string-join($used?text, '-')"/>
    <xsl:if test="exists($used)">
      <xsl:sequence select="
          m:put($m:reference-field, $reference, $text), $used[?supplied] ! ['fill.supplied', ?supplied, ?text, ''],
          if ($m:derives) then ['fill.derived', $m:reference-field, $text, m:named-in($used?concept)] else ()"/>
    </xsl:if>
  </xsl:function>

  <!-- The code under which the user supplies or recodes a part. -->
  <xsl:function name="m:usual-code" as="xs:string?" _cache="{$m:once}">
    <xsl:param name="concept" as="xs:string?"/>
    <xsl:sequence select="$concept ! (m:codes-of(.), tokenize($m:core-elements[@name eq $concept]//a:concept/@part))[1]"/>
  </xsl:function>

  <xsl:function name="m:named-in" as="xs:string" _cache="{$m:once}">
    <xsl:param name="concepts" as="xs:string*"/>
    <xsl:sequence select="
        string-join(for $name in $concepts return $m:core-elements[@name eq $name]/xs:annotation/*/a:concept/@zh, '、')"/>
  </xsl:function>

  <xsl:function name="m:built-reference" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="f" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:choose>
      <xsl:when test="exists($m:lettered-part)">
        <xsl:variable name="department" select="m:department-letters($record, $f)"/>
        <xsl:variable name="built" select="m:joined-parts(map:put($f, 'letters', $department('letters')))"/>
        <xsl:sequence select="
            m:put-reference($record, $given, $built), $department('results'),
            if ($department('assumed')) then ['fill.assumed', $m:reference-field, head($built)?*, ''] else (),
            if ($m:derives) then m:derived-reference($record, head($built)?*) else ()"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="built" select="m:joined-parts($f)"/>
        <xsl:sequence select="
            m:put-reference($record, $given, $built), if ($m:derives) then m:derived-reference($record, head($built)?*) else ()"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:function name="m:derived-reference" as="array(*)?">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="text" as="xs:string"/>
    <xsl:if test="not($record/c:reference[@from]/@written = $text)">
      <xsl:sequence select="['fill.derived', $m:reference-field, $text, $m:written-names]"/>
    </xsl:if>
  </xsl:function>
  <xsl:variable name="m:written-names" as="xs:string" select="m:named-in($m:written-parts?concept)"/>

  <!-- The field, and then its faults. -->
  <xsl:function name="m:joined-parts" as="item()+">
    <xsl:param name="values" as="map(*)"/>
    <xsl:variable name="number" as="xs:string" select="m:closing-value($values)"/>
    <xsl:variable name="stem" as="item()+" select="m:stem(string-join($m:stem-codes ! string(map:get($values, .)), $m:between))"/>
    <xsl:sequence select="
        map:entry(string($m:reference-field),
                  string-join((head($stem), m:spelled-closing($number), $m:closing-text))),
        tail($stem), if ($m:checks-closing) then m:part-fault($m:closing-part, $number) else ()"/>
  </xsl:function>

  <!-- All but the last part recur from record to record, and are spelled and checked once. -->
  <xsl:variable name="m:closing-part" as="map(*)?" select="$m:written-forms[1]?parts[last()]"/>
  <xsl:variable name="m:closing-codes" as="xs:string*" select="$m:closing-part ! m:value-codes(.)"/>
  <xsl:variable name="m:closing-width" as="xs:integer?" select="$m:closing-part?width"/>
  <xsl:variable name="m:closing-text" as="xs:string?" select="$m:written-forms[1]?literals[last()][.]"/>
  <xsl:variable name="m:checks-closing" as="xs:boolean" select="empty($m:closing-part?columns)"/>
  <xsl:variable name="m:stem-codes" as="xs:string*" select="$m:written-parts[?name ne $m:closing-part?name] ! m:value-codes(.)"/>
  <xsl:variable name="m:between" as="xs:string" select="'&#xFDEF;'"/>

  <xsl:function name="m:value-codes" as="xs:string+">
    <xsl:param name="part" as="map(*)"/>
    <xsl:sequence select="if ($part?spelling eq 'initials') then 'letters' else ($part?codes, $part?otherwise ! m:codes-of(.))"/>
  </xsl:function>

  <!-- The first form for which the record has every part, or else the barest of the first: its text, then its faults. -->
  <xsl:function name="m:stem" as="item()+" _cache="{$m:once}">
    <xsl:param name="joined" as="xs:string"/>
    <xsl:variable name="texts" select="tokenize($joined, $m:between)"/>
    <xsl:variable name="by-code" select="map:merge(for $i in 1 to count($texts) return map:entry($m:stem-codes[$i], $texts[$i]))"/>
    <xsl:variable name="values" select="
        map:merge($m:written-parts ! map:entry(?name, string(($by-code?(m:value-codes(.))[.], ?none)[1])))"/>
    <xsl:variable name="forms" select="$m:written-forms[?parts[last()]?name eq $m:closing-part?name]"/>
    <xsl:variable name="fewest" select="min($forms ! count(?parts[not($values(?name))]))"/>
    <xsl:variable name="form" select="$forms[count(?parts[not($values(?name))]) eq $fewest][1]"/>
    <xsl:variable name="parts" select="$form?parts[position() lt last()]"/>
    <xsl:sequence select="
        string-join((for $i in 1 to count($parts) return ($form?literals[$i], m:spelled($parts[$i], $values($parts[$i]?name))),
                     $form?literals[count($parts) + 1])),
        $parts ! m:part-fault(., $values(?name))"/>
  </xsl:function>

  <xsl:function name="m:closing-value" as="xs:string">
    <xsl:param name="values" as="map(*)"/>
    <xsl:sequence select="string(($m:closing-codes ! map:get($values, .))[1])"/>
  </xsl:function>

  <xsl:function name="m:spelled-closing" as="xs:string">
    <xsl:param name="value" as="xs:string"/>
    <xsl:sequence select="if (string-length($value) eq $m:closing-width) then $value else m:spelled($m:closing-part, $value)"/>
  </xsl:function>

  <!-- A period that has no column to follow is written in letters. -->
  <xsl:function name="m:spelled" as="xs:string">
    <xsl:param name="part" as="map(*)"/>
    <xsl:param name="value" as="xs:string"/>
    <xsl:sequence select="
        if ($part?concept eq 'retention' and ($part?spelling or empty($part?columns)))
        then (m:periods-spelled(($part?spelling, 'letters')[1])?($m:retentions?($value)), $value)[1]
        else if (empty($part?width)) then $value
        else m:padded(substring-before($value || '(', '('), $part?width) || substring-after($value, '(')[.] ! ('(' || .)"/>
  </xsl:function>

  <xsl:function name="m:periods-spelled" as="map(*)">
    <xsl:param name="spelling" as="xs:string?"/>
    <xsl:sequence select="
        if ($spelling eq 'letters') then $m:retention-letters else if ($spelling eq 'digits') then $m:retention-digits
        else $m:retention-words"/>
  </xsl:function>

  <!-- The schema judges a part that has a column. Part of a volume has been refused already. -->
  <xsl:function name="m:part-fault" as="array(*)?">
    <xsl:param name="part" as="map(*)"/>
    <xsl:param name="value" as="xs:string"/>
    <xsl:variable name="text" select="m:spelled($part, $value)"/>
    <xsl:sequence select="
        if (exists($part?columns) or $part?spelling eq 'initials') then ()
        else if (not($value)) then (if ($part?otherwise) then () else ['map.missing', $part?name, '', ''])
        else if (if ($part?pattern) then m:fits($text, $part?pattern)
                 else if ($part?concept eq 'retention') then map:contains($m:retentions, $value)
                 else empty($part?width) or contains($text, '(') or (string-length($text) eq $part?width and m:is-number($text)))
        then ()
        else ['map.unfit', $part?name, $value, '']"/>
  </xsl:function>
</xsl:stylesheet>
