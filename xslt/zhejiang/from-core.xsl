<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Zhejiang profile XML. The library writes the other fields, by their concepts and types. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:zhejiang:1'"/>

  <!-- 3.2.2.9: the field holds one number, and the others go to the note. -->
  <xsl:template match="c:document-numbers" mode="m:from-core">
    <xsl:variable name="numbers" select="m:document-numbers(.)"/>
    <xsl:sequence select="m:put('WJBH', ., string($numbers[1]))"/>
    <xsl:if test="exists($numbers[2]) and m:code('WJBH')">
      <xsl:variable name="note" select="m:codes-of('note')"/>
      <xsl:sequence select="
          if (../c:note) then () else map:entry($note, m:other-numbers(..)),
          ['map.moved', string(@from), m:written(.), $note], m:traced($note, .)"/>
    </xsl:if>
  </xsl:template>
  <xsl:template match="c:note" mode="m:from-core">
    <xsl:sequence select="m:put('FZ', .), m:other-numbers(..)[. and m:codes-of('document-numbers')] ! map:entry('FZ', .)"/>
  </xsl:template>

  <xsl:function name="m:square" as="xs:string">
    <xsl:param name="number" as="xs:string"/>
    <xsl:variable name="square" select="translate($number, '〔(（［【﹝〖{〈〕)）］】﹞〗}〉', '[[[[[[[[[]]]]]]]]]')"/>
    <xsl:sequence select="
        if (translate($square, '《&lt;＜「『', '') eq $square) then $square
        else replace($square, '[《&lt;＜「『]([0-9〇○零一二三四五六七八九]{2,4})[》>＞」』\]]', '[$1]')"/>
  </xsl:function>

  <!-- In 示水[1998]12号、13号 the second number is 示水[1998]13号. It could not stand in the note without the rest. -->
  <xsl:function name="m:document-numbers" as="xs:string*">
    <xsl:param name="list" as="element()?"/>
    <xsl:variable name="numbers" select="
        $list/c:entry ! m:square(.)
        ! (if (contains(substring-after(., '号'), '号')) then m:split(replace(., '([0-9]号) *[、,，] *', '$1;')) else .)"/>
    <xsl:sequence select="
        if (empty($numbers[2])) then $numbers
        else for $i in 1 to count($numbers),
                 $whole in string($numbers[position() le $i][not(matches(., '^第?[0-9]+号$'))][last()])
             return if ($whole eq $numbers[$i] or not(matches($whole, '[0-9]号$'))) then $numbers[$i]
                    else replace($whole, '[0-9]+号$', '') || replace($numbers[$i], '^第', '')"/>
  </xsl:function>

  <xsl:function name="m:other-numbers" as="xs:string">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="string-join(tail(m:document-numbers($record/c:document-numbers)), ';')"/>
  </xsl:function>
</xsl:stylesheet>
