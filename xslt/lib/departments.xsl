<?xml version="1.0" encoding="UTF-8"?>
<!-- A department's letters: those that are stated, or else the first initials of its name. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <!-- The part of the 档号 that has letters where its column has the name. -->
  <xsl:variable name="m:lettered-part" as="map(*)?" select="$m:written-parts[?spelling eq 'initials'][1]"/>
  <xsl:variable name="m:letter-count" as="xs:integer" select="
      xs:integer(($m:lettered-part?width,
                  substring-before(substring-after($m:lettered-part?pattern, '{'), '}')[m:is-number(.)], 2)[1])"/>

  <!-- Letters may come from a short form of the name, so any of its initials will do, in their order. -->
  <xsl:function name="m:could-stand-for" as="xs:boolean">
    <xsl:param name="letters" as="xs:string"/>
    <xsl:param name="department" as="element()"/>
    <xsl:sequence select="
        matches(string(($department/@code, $initials?(string($department)))[1]),
                string-join(string-to-codepoints($letters) ! m:escaped(codepoints-to-string(.)), '.*'))"/>
  </xsl:function>

  <xsl:function name="m:other-department" as="xs:boolean">
    <xsl:param name="column" as="element()"/>
    <xsl:param name="twin" as="element()"/>
    <xsl:sequence select="
        if (m:is-true($twin/@none)) then not(m:could-stand-for(m:written($twin), $column))
        else if ($column/@code and $twin/@code)
        then not(starts-with($column/@code, $twin/@code) or starts-with($twin/@code, $column/@code))
        else if ($twin/@code)
        then $m:derives and not($m:keeps-reference or m:could-stand-for($twin/@code, $column))
             and map:contains($initials, string($column)) and empty(m:codes-of('department') ! m:recoded(., $column))
        else $column ne '' and $column ne $twin and m:is-number($column) eq m:is-number($twin)
             and m:unpadded($column) ne m:unpadded($twin)"/>
  </xsl:function>

  <!-- The user may give the letters alone (ZB) or after the name (组织部/ZB). -->
  <xsl:function name="m:department-letters" as="map(*)">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="f" as="map(*)"/>
    <xsl:variable name="field" as="xs:string" select="($m:lettered-part?codes[$f?(.)], $m:lettered-part?codes)[1]"/>
    <xsl:variable name="source" select="($record/c:department, $record/c:reference/c:department[not(@none)])[1]"/>
    <xsl:variable name="value" select="string($f?($field))"/>
    <xsl:variable name="end" select="substring($value, string-length($value) - $m:letter-count + 1)"/>
    <xsl:variable name="lettered" select="
        string-length($end) eq $m:letter-count and ($end eq $value or ends-with($value, '/' || $end)) and m:is-letters($end)"/>
    <xsl:variable name="name" as="xs:string" select="
        if (not($lettered)) then $value
        else if (contains($value, '/')) then substring($value, 1, string-length($value) - $m:letter-count - 1)
        else string(($source/text(), $value)[1])"/>
    <xsl:variable name="stated" select="
        if ($lettered) then $end
        else $record/c:reference/c:department[$m:derives and $source = $name]/@code[string-length() eq $m:letter-count] ! string()"/>
    <xsl:variable name="letters" as="xs:string" select="($stated, substring($initials?($name), 1, $m:letter-count))[1]"/>
    <xsl:variable name="old" select="($source ! m:written(.), $value)[1]"/>
    <xsl:variable name="nameless" select="$stated and empty($m:lettered-part?columns)"/>
    <xsl:variable name="fault" select="
        if (not($name) or $nameless) then ()
        else if (m:is-letters($name)) then ['map.department-name', $field, $old, '']
        else if (string-length($letters) ne $m:letter-count) then ['map.department-code', $field, $old, $letters]
        else ()"/>
    <xsl:sequence select="
        map{'letters': $letters, 'assumed': $name and empty($fault) and empty($stated),
            'results': if (not($name)) then ()
                       else (map:entry($field, $name), $fault,
                             if ($claims and empty($fault)) then m:claim($field, $letters, $name, exists($stated)) else ())}"/>
  </xsl:function>

  <!-- For a field that holds the letters themselves. A name with too few initials needs a map. -->
  <xsl:function name="m:put-letters" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="department" as="element()"/>
    <xsl:param name="count" as="xs:integer"/>
    <xsl:variable name="in-reference" select="$department/../c:reference/c:department/@code[string-length() eq $count]"/>
    <xsl:variable name="stated" select="
        (if ($m:recoding) then m:recoded($code, $department) else (), $department/@code, $in-reference[$m:derives])[1]"/>
    <xsl:variable name="guess" select="substring($initials?(string($department)), 1, $count)[string-length() eq $count]"/>
    <xsl:variable name="letters" select="string(($stated, $guess, $department)[1])"/>
    <xsl:sequence select="
        m:put($code, $department, $letters),
        if (exists($stated))
        then $stated[. instance of attribute()][. is $in-reference]
             ! (m:from-reference($code, $letters), m:loss('loss.approximated', $department))
        else if ($guess) then (['fill.assumed', $code, $letters, ''], $in-reference[. ne $letters] ! m:reference-loss(../..))
        else ['map.department-code', $code, $letters, ''],
        if ($claims and $letters) then m:claim($code, $letters, m:written($department), exists($stated)) else ()"/>
  </xsl:function>
</xsl:stylesheet>
