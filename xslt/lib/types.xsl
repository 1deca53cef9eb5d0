<?xml version="1.0" encoding="UTF-8"?>
<!-- What the fields' types say: words, padding, separators and date forms. It is gathered once, not for each record. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:a="urn:mulu:annotations:1" xmlns:m="urn:mulu:xslt">

  <!-- By code, what m:facts-of gives. A caller that maps many batches may pass back what the template m:facts gave. -->
  <xsl:param name="m:facts" as="map(*)" select="map:merge($m:declared-fields ! map:entry(string(@name), m:facts-of(.)))"/>
  <xsl:template name="m:facts"><xsl:sequence select="$m:facts"/></xsl:template>

  <xsl:variable name="m:concept-codes" as="map(*)" select="
      map:merge(for $code in $m:declared-fields ! string(@name) return $m:facts($code)?concept[.] ! map:entry(., $code),
                map{'duplicates': 'combine'})"/>

  <!-- By concept, how its values are read and written: text, number, count, date, list, terms, retention and so on. -->
  <xsl:variable name="m:concept-kinds" static="yes" select="
      map:merge($m:core-schema/xs:complexType[@name eq 'record']/*/xs:element
                ! map:entry(string(@name), string((xs:annotation/*/a:concept/@reads, @type)[1])))"/>

  <xsl:function name="m:facts-of" as="map(*)">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="types" select="m:types-under($field)"/>
    <xsl:variable name="notes" select="$types ! xs:annotation/xs:appinfo/*"/>
    <xsl:variable name="steps" select="$types ! xs:restriction"/>
    <xsl:variable name="base" select="replace(string(($field/@type, $steps ! @base)[last()]), '.*:', '')"/>
    <xsl:variable name="words" select="$steps[xs:enumeration][1]/xs:enumeration"/>
    <xsl:variable name="patterns" select="$steps ! xs:pattern ! replace(@value, '\\d', '[0-9]')"/>
    <xsl:variable name="pattern" select="string($patterns[not(contains(., '\S'))][last() eq 1])"/>
    <xsl:variable name="zeros" select="$notes[self::a:repair][@kind eq 'zeros'][1]"/>
    <xsl:variable name="width" select="substring-before(substring-after($pattern, '{'), '}')"/>
    <xsl:variable name="list" select="$notes[self::a:list][1]"/>
    <xsl:variable name="date" select="$notes[self::a:date][1]"/>
    <xsl:variable name="concept" as="xs:string" select="string(m:about($field)/@concept)"/>
    <xsl:variable name="kind" as="xs:string" select="string($m:concept-kinds($concept))"/>
    <xsl:sequence select="map{
        'concept': $concept,
        'kind': $kind,
        'numeric': matches($base, '^(\w*[Ii]nteger|int|long|short|unsignedInt)$'),
        'forms': $steps[xs:enumeration or xs:pattern]
                 ! map{'words': xs:enumeration/string(@value), 'pattern': string-join(xs:pattern/('(' || @value || ')'), '|')[.]},
        'words': $words/string(@value),
        'means': map:merge(($steps ! xs:enumeration[.//a:means]) ! map:entry(string(@value), string(.//a:means/@value))),
        'spelling': m:about($field)/@spelling ! string(),
        'if-absent': m:about($field)/@ifAbsent ! string(),
        'digits': xs:integer(($zeros/@digits, $width[matches($pattern, '^(\[A-Z\])?\[0-9\]\{[0-9]\}$')])[1]),
        'letter': if ($zeros) then exists($zeros/@letter) else starts-with($pattern, '[A-Z]'),
        'capitals': $width[matches($pattern, '^\[A-Z\]\{[0-9]\}$')] ! xs:integer(.),
        'separator': $list/@separator ! string(),
        'most': $list/@most ! xs:integer(.),
        'listed': exists($list),
        'brackets': m:is-true($date/@brackets),
        'dates': (if ($date) then tokenize($date/@form)
                  else ('YYYY-MM-DD'[$base eq 'date'],
                        $notes[self::a:repair][@kind eq 'date'] ! substring('YYYYMMDD', 1, @digits), 'YYYYMMDD')[1])
                 [$kind eq 'date'] ! m:date-form(.)}"/>
  </xsl:function>

  <!-- What a field's own code word means, by its m:means: 'permanent' for 甲类. -->
  <xsl:function name="m:means" as="xs:string?">
    <xsl:param name="code" as="xs:string?"/>
    <xsl:param name="word" as="xs:string"/>
    <xsl:sequence select="$m:facts?($code)?means?($word)"/>
  </xsl:function>

  <!-- The other way: the first of the field's words that says this. -->
  <xsl:function name="m:word-for" as="xs:string?">
    <xsl:param name="code" as="xs:string?"/>
    <xsl:param name="meaning" as="xs:string"/>
    <xsl:sequence select="$m:facts?($code)?words[m:means($code, .) eq $meaning][1]"/>
  </xsl:function>

  <!-- By meaning, the first of a field's words that has it: by m:means, or else by the words that core knows. -->
  <xsl:function name="m:words-by-meaning" as="map(*)">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="known" as="map(*)"/>
    <xsl:sequence select="
        map:merge(for $word in $m:facts?($code)?words return (m:means($code, $word), $known($word))[1] ! map:entry(., $word))"/>
  </xsl:function>
</xsl:stylesheet>
