<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Zhejiang profile XML. Zhejiang has no access mark, so one is reported as dropped. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:zhejiang:1'"/>

  <xsl:template match="c:fonds" mode="m:from-core"><xsl:sequence select="m:put-number('QZH', .)"/></xsl:template>
  <xsl:template match="c:fonds-name" mode="m:from-core"><xsl:sequence select="m:put('QZMC', .)"/></xsl:template>
  <xsl:template match="c:inventory" mode="m:from-core">
    <xsl:sequence select="m:put-number('MLH', .)"/>
  </xsl:template>
  <xsl:template match="c:archive-volume" mode="m:from-core"><xsl:sequence select="m:put('GBAJH', .)"/></xsl:template>
  <xsl:template match="c:page" mode="m:from-core">
    <xsl:sequence select="m:put-number('ZYH', .)"/>
  </xsl:template>
  <xsl:template match="c:year" mode="m:from-core"><xsl:sequence select="m:put('ND', .)"/></xsl:template>
  <xsl:template match="c:retention" mode="m:from-core">
    <xsl:sequence select="m:put-retention('BGQX', .)"/>
  </xsl:template>
  <xsl:template match="c:box" mode="m:from-core"><xsl:sequence select="m:put('HH', ., m:written(.))"/></xsl:template>
  <xsl:template match="c:item" mode="m:from-core">
    <xsl:sequence select="m:put-number('SBJH', .)"/>
  </xsl:template>
  <xsl:template match="c:title" mode="m:from-core"><xsl:sequence select="m:put(('TM', 'ZTM'), .)"/></xsl:template>
  <xsl:template match="c:creators" mode="m:from-core"><xsl:sequence select="m:put-list('ZRZ', .)"/></xsl:template>
  <xsl:template match="c:date" mode="m:from-core">
    <xsl:sequence select="m:put-date('XCSJ', ., m:bracketed(.), false())"/>
  </xsl:template>
  <xsl:template match="c:start-date" mode="m:from-core"><xsl:sequence select="m:put-month('WQS', .)"/></xsl:template>
  <xsl:template match="c:end-date" mode="m:from-core"><xsl:sequence select="m:put-month('WZS', .)"/></xsl:template>
  <xsl:template match="c:page-count" mode="m:from-core">
    <xsl:sequence select="m:put(('ZYS', 'YS', 'WJYS'), .)"/>
  </xsl:template>
  <xsl:template match="c:attachments" mode="m:from-core"><xsl:sequence select="m:put('FJ', .)"/></xsl:template>
  <xsl:template match="c:version" mode="m:from-core"><xsl:sequence select="m:put('GB', .)"/></xsl:template>
  <xsl:template match="c:classes" mode="m:from-core"><xsl:sequence select="m:put-list('FLH', .)"/></xsl:template>
  <xsl:template match="c:keywords" mode="m:from-core"><xsl:sequence select="m:put-list('GJC', .)"/></xsl:template>
  <xsl:template match="c:subjects | c:official-subjects[not(../c:subjects)]" mode="m:from-core">
    <xsl:sequence select="m:put-list('ZTC', .)"/>
  </xsl:template>
  <xsl:template match="c:persons" mode="m:from-core">
    <xsl:sequence select="m:put-list('WJSSRM', .)"/>
  </xsl:template>
  <xsl:template match="c:carrier-count" mode="m:from-core">
    <xsl:sequence select="m:put('ZTSL', ., . || ../c:carrier-unit)"/>
  </xsl:template>
  <xsl:template match="c:carrier-unit[../c:carrier-count]" mode="m:from-core">
    <xsl:sequence select="m:codes-of('carrier-count') ! m:traced(., current())"/>
  </xsl:template>
  <xsl:template match="c:carrier-size" mode="m:from-core"><xsl:sequence select="m:put('ZTGG', .)"/></xsl:template>
  <xsl:template match="c:full-text" mode="m:from-core"><xsl:sequence select="m:put('QWBS', .)"/></xsl:template>
  <xsl:template match="c:department" mode="m:from-core">
    <xsl:sequence select="m:put(if (@from = 'WT') then ('WT', 'ZZJG') else 'ZZJG', ., (text(), @code, '')[1])"/>
  </xsl:template>

  <!-- 3.1.2.4: part of a volume is written 123(2). -->
  <xsl:template match="c:volume" mode="m:from-core">
    <xsl:sequence select="m:put('AJH', ., m:numbered('AJH', .) || ../c:volume-part[. ne '0'] ! ('(' || . || ')'))"/>
  </xsl:template>
  <xsl:template match="c:volume-part[. ne '0'][../c:volume][m:codes-of('volume')]" mode="m:from-core">
    <xsl:sequence select="m:traced(m:codes-of('volume'), .)"/>
  </xsl:template>

  <!-- 3.1.2.10 has no 限制. A level that cannot be read stays, and is refused: there is no mark to close the record by. -->
  <xsl:template match="c:security" mode="m:from-core">
    <xsl:sequence select="m:put-security('MJ', ., if (. eq 'restricted') then '内部' else m:security-word(.))"/>
  </xsl:template>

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

  <!-- 3.1.2.7: a volume's dates stop at the month. -->
  <xsl:function name="m:put-month" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="date" as="element()"/>
    <xsl:sequence select="
        if (m:is-true($date/@unread)) then m:put-date($code, $date, m:written($date), false())
        else m:put($code, $date, substring(m:eight-digits($date), 1, 6), exists($date/@day) or m:is-true($date/@inferred))"/>
  </xsl:function>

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
