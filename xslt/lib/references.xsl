<?xml version="1.0" encoding="UTF-8"?>
<!--
  A 档号 read into its parts: by the user's pattern, its table's own forms, the target's, or the national ones.
  A form counts only if it accounts for the whole code, and each part is plausible.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:a="urn:mulu:annotations:1" xmlns:m="urn:mulu:xslt"
    xmlns="urn:mulu:core:1">

  <!-- The table that the records are bound for, such as shandong/item1. -->
  <xsl:param name="target" as="xs:string" select="''"/>
  <xsl:param name="target-schema" as="document-node()?" select="m:schema-of(substring-before($target, '/')[.])"/>

  <xsl:variable name="m:source-kinds" as="xs:string*" select="if ($m:declaration) then m:kinds-of($m:declaration) else $m:table-name"/>
  <xsl:variable name="m:by-volume" as="xs:boolean" select="$m:source-kinds = 'item1'"/>

  <xsl:variable name="m:own-readers" as="map(*)*" select="$m:own-forms ! m:reader(., true())"/>
  <xsl:variable name="m:other-readers" as="map(*)*" select="
      ($target-schema/*/xs:element[@name eq substring-after($target, '/')]
       ! (let $fields := m:fields-in(.) return xs:annotation/*/a:reference ! m:forms-in(., $fields)),
       m:national-forms($m:source-kinds))
      ! m:reader(., false())"/>

  <xsl:function name="m:reader" as="map(*)">
    <xsl:param name="form" as="map(*)"/>
    <xsl:param name="own" as="xs:boolean"/>
    <xsl:sequence select="map{'regex': m:regex-of($form), 'parts': $form?parts, 'own': $own}"/>
  </xsl:function>

  <xsl:function name="m:groups" as="xs:string*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="regex" as="xs:string"/>
    <xsl:param name="count" as="xs:integer"/>
    <xsl:analyze-string select="$code" regex="{$regex}">
      <xsl:matching-substring><xsl:sequence select="(1 to $count) ! regex-group(.)"/></xsl:matching-substring>
    </xsl:analyze-string>
  </xsl:function>

  <xsl:function name="m:is-plausible" as="xs:boolean" _cache="{$m:once}">
    <xsl:param name="concept" as="xs:string"/>
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="
        $concept eq 'retention' and map:contains($m:retentions, $text)
        or $m:plausible[@concept eq $concept][m:fits($text, @pattern) and not(m:fits($text, @unless))]"/>
  </xsl:function>

  <!-- In its table's own form, a part may also be whatever the table allows. -->
  <xsl:function name="m:is-allowed" as="xs:boolean">
    <xsl:param name="part" as="map(*)"/>
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="
        $part?concept = ('fonds', 'department', 'other') or m:fits($text, $part?pattern)
        or not($part?concept = ('year', 'retention'))
           and (m:is-number($text) or (some $code in $part?columns satisfies m:has-form($code, $text)))"/>
  </xsl:function>

  <!-- The parts by the first of the readers that fits, each with its "text". -->
  <xsl:function name="m:read-by" as="map(*)*">
    <xsl:param name="readers" as="map(*)*"/>
    <xsl:param name="code" as="xs:string"/>
    <xsl:iterate select="$readers">
      <xsl:variable name="parts" select="?parts"/>
      <xsl:variable name="own" select="?own"/>
      <xsl:variable name="texts" select="m:groups($code, ?regex, count($parts))"/>
      <xsl:if test="
          exists($texts)
          and (every $i in 1 to count($parts)
               satisfies m:is-plausible($parts[$i]?concept, $texts[$i]) or ($own and m:is-allowed($parts[$i], $texts[$i])))">
        <xsl:break select="for $i in 1 to count($parts) return $parts[$i] => map:put('text', $texts[$i]) => map:put('own', $own)"/>
      </xsl:if>
    </xsl:iterate>
  </xsl:function>

  <xsl:function name="m:named-parts" as="map(*)*">
    <xsl:param name="concepts" as="xs:string*"/>
    <xsl:param name="texts" as="xs:string*"/>
    <xsl:param name="stated" as="xs:boolean"/>
    <xsl:sequence select="
        for $i in 1 to count($texts), $concept in $concepts[$i]
        return map:merge((map{'concept': $concept, 'text': $texts[$i], 'stated': $stated},
                          $m:own-forms?parts[?concept eq $concept][$concept eq 'retention'][1] ! map:put(., 'own', true())))"/>
  </xsl:function>

  <xsl:function name="m:parts-of" as="map(*)*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="forms" as="xs:boolean"/>
    <xsl:sequence select="
        let $stated := if ($code-pattern) then m:named-parts($m:pattern-parts, m:by-pattern($code), true()) else ()
        return if (exists($stated) or not($forms)) then $stated
               else let $own := m:read-by($m:own-readers, $code)
                    return if (exists($own)) then $own
                           else let $other := m:read-by($m:other-readers, $code), $texts := tokenize($code, '-')
                                return if (exists($other)) then $other else m:named-parts(m:form($texts), $texts, false())"/>
  </xsl:function>

  <!--
    Codes that differ only in their closing number are read once, with ones in its place. The result is the name of
    that number's element, whether the user's pattern was used, and the elements before it.
  -->
  <xsl:function name="m:reading" as="item()*" _cache="{$m:once}">
    <xsl:param name="stem" as="xs:string"/>
    <xsl:param name="number" as="xs:string"/>
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="forms" as="xs:boolean"/>
    <xsl:param name="digits" as="xs:boolean"/>
    <xsl:variable name="parts" select="m:parts-of($stem || $number, $forms)"/>
    <xsl:variable name="closing" select="$parts[last()][?text eq $number][?concept = ('page', 'item', 'last', 'photo')]"/>
    <xsl:sequence select="
        if (empty($parts)) then 'none' else if (empty($closing)) then 'whole' else m:closing-name($closing),
        $parts[1]?stated = true(),
        $parts[empty($closing) or position() lt last()] ! m:part-elements(., $from, $digits)"/>
  </xsl:function>

  <!-- "last" where a form leaves open whether the number after the volume is the page or the item. -->
  <xsl:function name="m:closing-name" as="xs:string">
    <xsl:param name="part" as="map(*)"/>
    <xsl:sequence select="
        if ($part?stated or $part?concept eq 'photo') then $part?concept
        else if (not($part?own)) then (if ($m:by-volume) then 'last' else 'item')
        else if ($part?otherwise or (empty($part?columns) and exists(m:codes-of('page')))) then 'last'
        else $part?concept"/>
  </xsl:function>

  <xsl:function name="m:part-elements" as="element()*">
    <xsl:param name="part" as="map(*)"/>
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="digits" as="xs:boolean"/>
    <xsl:variable name="concept" as="xs:string" select="$part?concept"/>
    <xsl:variable name="text" as="xs:string" select="$part?text"/>
    <xsl:variable name="coded" select="$part?own and ($part?spelling eq 'digits' or ($digits and empty($part?spelling)))"/>
    <xsl:choose>
      <xsl:when test="$part?own and $text eq ($part?any, '0'[$coded])[1]"/>
      <xsl:when test="$concept = ('class', 'subclass')">
        <xsl:if test="not($text = $m:plausible[@concept eq $concept]/@usual)"><other from="{$from}" written="{$text}">{$text}</other></xsl:if>
      </xsl:when>
      <xsl:when test="$concept eq 'fonds'">
        <fonds from="{$from}">
          <xsl:if test="upper-case($text) ne $text"><xsl:attribute name="written" select="$text"/></xsl:if>
          <xsl:value-of select="upper-case($text)"/>
        </fonds>
      </xsl:when>
      <xsl:when test="$concept eq 'year'"><year from="{$from}">{$text}</year></xsl:when>
      <xsl:when test="$concept eq 'volume'"><xsl:sequence select="m:volume($from, $text)"/></xsl:when>
      <xsl:when test="$concept eq 'retention'">
        <retention from="{$from}" written="{$text}">{
          ((if ($coded) then $m:coded-retentions else $m:retentions)?($text), 'unread')[1]
        }</retention>
      </xsl:when>
      <xsl:when test="$concept eq 'department'">
        <department from="{$from}" written="{$text}">
          <xsl:choose>
            <xsl:when test="$text eq ($part?none, $m:no-department)[1]"><xsl:attribute name="none">true</xsl:attribute></xsl:when>
            <xsl:when test="m:is-letters($text)"><xsl:attribute name="code" select="$text"/></xsl:when>
            <xsl:otherwise>{$text}</xsl:otherwise>
          </xsl:choose>
        </department>
      </xsl:when>
      <xsl:otherwise>
        <xsl:element name="{if ($concept eq 'last') then 'page' else if ($concept = $m:plausible/@concept) then $concept else 'other'}">
          <xsl:attribute name="from" select="$from"/>
          <xsl:attribute name="written" select="$text"/>
          <xsl:value-of select="m:unpadded($text)"/>
        </xsl:element>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <!-- These letters stand for no department also in a code that came by way of a table with no form. -->
  <xsl:variable name="m:no-department" as="xs:string" select="'ZZ'"/>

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
    The context is the 档号 field. The parameters are for a profile whose XSD does not describe its parts: what the last
    number is (such a profile's own form has the periods in digits), the record's page, and whether to read any form.
  -->
  <xsl:template name="m:reference">
    <xsl:param name="last" as="xs:string?"/>
    <xsl:param name="page" as="element()?"/>
    <xsl:param name="forms" as="xs:boolean" select="true()"/>
    <xsl:variable name="from" select="local-name()"/>
    <xsl:variable name="code" select="string()"/>
    <xsl:variable name="number" select="m:closing-number($code)"/>
    <xsl:variable name="reading" select="m:reading-of($code, $number, $from, $forms, exists($last))"/>
    <reference from="{$from}" written="{$code}">
      <xsl:if test="$reading[2]"><xsl:attribute name="pattern" select="$code-pattern"/></xsl:if>
      <xsl:sequence select="subsequence($reading, 3), m:closing-element($reading[1], ., $number, $page, $last)"/>
    </reference>
  </xsl:template>

  <xsl:function name="m:closing-number" as="xs:string">
    <xsl:param name="code" as="xs:string"/>
    <xsl:variable name="end" as="xs:string" select="string(tokenize(translate($code, '-./_·', '     '))[last()])"/>
    <xsl:sequence select="if (translate($end, '0123456789', '') eq '' and ends-with($code, $end)) then $end else ''"/>
  </xsl:function>

  <xsl:function name="m:reading-of" as="item()+">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="number" as="xs:string"/>
    <xsl:param name="from" as="xs:string"/>
    <xsl:param name="forms" as="xs:boolean"/>
    <xsl:param name="digits" as="xs:boolean"/>
    <xsl:variable name="stem" select="substring($code, 1, string-length($code) - string-length($number))"/>
    <xsl:variable name="alike" select="
        let $ones := translate($number, '023456789', '111111111'),
            $known := if ($forms and not($digits) and $from eq $m:reference-code) then map:get($m:known-readings, $stem || $ones) else ()
        return if (exists($known)) then $known else m:reading($stem, $ones, $from, $forms, $digits)"/>
    <xsl:sequence select="
        if ($m:pattern-has-digits or $alike[1] eq 'whole') then m:reading($stem, $number, $from, $forms, $digits) else $alike"/>
  </xsl:function>

  <!-- For a processor that cannot remember what m:reading gave: the readings of all the document's codes. -->
  <xsl:variable name="m:known-readings" as="map(*)" select="map{}" use-when="$m:once"/>
  <xsl:variable name="m:known-readings" as="map(*)" use-when="not($m:once)" select="
      map:merge(for $code in distinct-values(/*/*/*[local-name() eq $m:reference-code] ! m:with-ones(.)),
                    $ones in m:closing-number($code), $stem in substring($code, 1, string-length($code) - string-length($ones))
                return map:entry($code, m:reading($stem, $ones, $m:reference-code, true(), false())))"/>

  <xsl:function name="m:with-ones" as="xs:string" use-when="not($m:once)">
    <xsl:param name="code" as="xs:string"/>
    <xsl:variable name="size" select="string-length(m:closing-number($code))"/>
    <xsl:sequence select="substring($code, 1, string-length($code) - $size) || string-join((1 to $size) ! '1')"/>
  </xsl:function>

  <xsl:function name="m:closing-element" as="element()?">
    <xsl:param name="name" as="xs:string"/>
    <xsl:param name="field" as="element()"/>
    <xsl:param name="number" as="xs:string"/>
    <xsl:param name="page" as="element()?"/>
    <xsl:param name="last" as="xs:string?"/>
    <xsl:choose>
      <xsl:when test="$name eq 'item' or ($name eq 'last' and m:is-item($field, $number, $page, $last))">
        <item from="{local-name($field)}" written="{$number}">{m:unpadded($number)}</item>
      </xsl:when>
      <xsl:when test="$name = ('page', 'last')">
        <page from="{local-name($field)}" written="{$number}">{m:unpadded($number)}</page>
      </xsl:when>
      <xsl:when test="$name eq 'photo'"><photo from="{local-name($field)}" written="{$number}">{m:unpadded($number)}</photo></xsl:when>
    </xsl:choose>
  </xsl:function>

  <!-- The number after the volume is the item's if it differs from the record's page, or repeats its item number. -->
  <xsl:function name="m:is-item" as="xs:boolean">
    <xsl:param name="field" as="element()"/>
    <xsl:param name="number" as="xs:string"/>
    <xsl:param name="page" as="element()?"/>
    <xsl:param name="last" as="xs:string?"/>
    <xsl:sequence select="
        let $page := ($page, m:column($field/.., 'page')[not($m:own-forms[1]?parts?concept = 'page')])[1]
        return if ($page) then m:unpadded($page) ne m:unpadded($number)
               else if ($last) then $last eq 'item'
               else $m:source-kinds = ('item2', 'av') or m:column($field/.., 'item') ! m:unpadded(.) = m:unpadded($number)"/>
  </xsl:function>
</xsl:stylesheet>
