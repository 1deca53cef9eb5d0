<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Zhejiang profile XML. Zhejiang has no access mark, so one is reported as dropped. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:riverside:1'"/>
  <xsl:variable name="m:tables" select="map{
      'volume': map{'kind': 'volume', 'fields':
        'QZH MLH AJH TM QZMC WQS WZS BGQX ZYS MJ GBAJH FLH GJC ZTC ZTGG ZTSL FZ QWBS'},
      'item1': map{'kind': 'item1', 'fields':
        'DH QZH MLH AJH ZYH ZTM ZRZ WJBH XCSJ BGQX MJ FJ GB YS GBAJH HH FLH GJC ZTC ZTSL ZTGG FZ QWBS WJSSRM'},
      'item2': map{'kind': 'item2', 'fields':
        'DH QZH ND BGQX ZZJG WT SBJH ZTM ZRZ WJBH XCSJ WJYS MJ FJ GB HH FLH GJC ZTC ZTSL ZTGG FZ WJSSRM QWBS'}}"/>
  <xsl:variable name="m:wide" select="'＊［］（）；－'"/>

  <xsl:template match="c:fonds" mode="m:from-core"><xsl:sequence select="m:put('QZH', .)"/></xsl:template>
  <xsl:template match="c:fonds-name" mode="m:from-core"><xsl:sequence select="m:put('QZMC', .)"/></xsl:template>
  <xsl:template match="c:inventory" mode="m:from-core">
    <xsl:sequence select="m:put('MLH', ., m:padded(., 3))"/>
  </xsl:template>
  <xsl:template match="c:archive-volume" mode="m:from-core"><xsl:sequence select="m:put('GBAJH', .)"/></xsl:template>
  <xsl:template match="c:page" mode="m:from-core">
    <xsl:sequence select="m:put('ZYH', ., m:padded(., 3))"/>
  </xsl:template>
  <xsl:template match="c:year" mode="m:from-core"><xsl:sequence select="m:put('ND', .)"/></xsl:template>
  <xsl:template match="c:retention" mode="m:from-core">
    <xsl:sequence select="m:put-retention('BGQX', ., $m:retention-words)"/>
  </xsl:template>
  <xsl:template match="c:box" mode="m:from-core"><xsl:sequence select="m:put('HH', ., m:written(.))"/></xsl:template>
  <xsl:template match="c:item" mode="m:from-core">
    <xsl:sequence select="m:put('SBJH', ., m:padded(., 5))"/>
  </xsl:template>
  <xsl:template match="c:title" mode="m:from-core"><xsl:sequence select="m:put(('TM', 'ZTM'), .)"/></xsl:template>
  <xsl:template match="c:creators" mode="m:from-core"><xsl:sequence select="m:put-three('ZRZ', .)"/></xsl:template>
  <xsl:template match="c:date" mode="m:from-core">
    <xsl:sequence select="m:put('XCSJ', ., m:bracketed(.))"/>
  </xsl:template>
  <xsl:template match="c:start-date" mode="m:from-core"><xsl:sequence select="m:put-month('WQS', .)"/></xsl:template>
  <xsl:template match="c:end-date" mode="m:from-core"><xsl:sequence select="m:put-month('WZS', .)"/></xsl:template>
  <xsl:template match="c:page-count" mode="m:from-core">
    <xsl:sequence select="m:put(('ZYS', 'YS', 'WJYS'), .)"/>
  </xsl:template>
  <xsl:template match="c:attachments" mode="m:from-core"><xsl:sequence select="m:put('FJ', .)"/></xsl:template>
  <xsl:template match="c:version" mode="m:from-core"><xsl:sequence select="m:put('GB', .)"/></xsl:template>
  <xsl:template match="c:classes" mode="m:from-core"><xsl:sequence select="m:put-list('FLH', ., ';')"/></xsl:template>
  <xsl:template match="c:keywords" mode="m:from-core"><xsl:sequence select="m:put-list('GJC', ., ';')"/></xsl:template>
  <xsl:template match="c:subjects | c:official-subjects[not(../c:subjects)]" mode="m:from-core">
    <xsl:sequence select="m:put-list('ZTC', ., ';')"/>
  </xsl:template>
  <xsl:template match="c:persons" mode="m:from-core">
    <xsl:sequence select="m:put-list('WJSSRM', ., ';')"/>
  </xsl:template>
  <xsl:template match="c:carrier-count" mode="m:from-core">
    <xsl:sequence select="m:put('ZTSL', ., . || ../c:carrier-unit)"/>
  </xsl:template>
  <xsl:template match="c:carrier-unit[../c:carrier-count]" mode="m:from-core">
    <xsl:sequence select="m:traced('ZTSL', .)"/>
  </xsl:template>
  <xsl:template match="c:carrier-size" mode="m:from-core"><xsl:sequence select="m:put('ZTGG', .)"/></xsl:template>
  <xsl:template match="c:full-text" mode="m:from-core"><xsl:sequence select="m:put('QWBS', .)"/></xsl:template>
  <xsl:template match="c:department" mode="m:from-core">
    <xsl:sequence select="m:put(if (@from = 'WT') then 'WT' else 'ZZJG', ., (text(), @code, '')[1])"/>
  </xsl:template>

  <!-- 3.1.2.4: part of a volume is written 123(2). -->
  <xsl:template match="c:volume" mode="m:from-core">
    <xsl:sequence select="m:put('AJH', ., m:padded(., 3) || ../c:volume-part[. ne '0'] ! ('(' || . || ')'))"/>
  </xsl:template>
  <xsl:template match="c:volume-part[. ne '0'][../c:volume][m:code('AJH')]" mode="m:from-core">
    <xsl:sequence select="m:traced('AJH', .)"/>
  </xsl:template>

  <!-- 3.1.2.10 has no 限制. A level that cannot be read stays, and is refused: there is no mark to close the record by. -->
  <xsl:template match="c:security" mode="m:from-core">
    <xsl:sequence select="m:put-security('MJ', ., if (. eq 'restricted') then '内部' else m:security-word(.))"/>
  </xsl:template>

  <!-- 3.2.2.9: the field holds one number, and the others go to the note. -->
  <xsl:template match="c:document-numbers" mode="m:from-core">
    <xsl:sequence select="m:put('WJBH', ., m:square(string(c:entry[1])))"/>
    <xsl:if test="c:entry[2] and m:code('WJBH')">
      <xsl:sequence select="
          if (../c:note) then () else map:entry('FZ', m:other-numbers(..)),
          ['map.moved', string(@from), m:written(.), 'FZ'], m:traced('FZ', .)"/>
    </xsl:if>
  </xsl:template>
  <xsl:template match="c:note" mode="m:from-core">
    <xsl:sequence select="m:put('FZ', .), m:other-numbers(..)[. and m:code('WJBH')] ! map:entry('FZ', .)"/>
  </xsl:template>

  <!-- 3.2.2.2 -->
  <xsl:template match="c:record[$m:table eq 'item1']" mode="m:finish">
    <xsl:param name="f" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:sequence select="m:put-reference(., $given, map:entry('DH', $f?QZH || '-' || $f?MLH || '-' || $f?AJH || '-' || $f?ZYH))"/>
  </xsl:template>

  <!-- 3.3.2.2. The user may give the department's letters alone (ZB) or after its name (组织部/ZB). -->
  <xsl:template match="c:record[$m:table eq 'item2']" mode="m:finish">
    <xsl:param name="f" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:variable name="field" select="if ($f?WT) then 'WT' else 'ZZJG'"/>
    <xsl:variable name="source" select="(c:department, c:reference/c:department[not(@none)])[1]"/>
    <xsl:variable name="value" select="string($f?($field))"/>
    <xsl:variable name="lettered" select="matches($value, '(^|/)[A-Z]{2}$')"/>
    <xsl:variable name="name" select="
        if (not($lettered)) then $value
        else if (contains($value, '/')) then substring($value, 1, string-length($value) - 3)
        else ($source/text(), $value)[1]"/>
    <xsl:variable name="stated" select="
        if ($lettered) then substring($value, string-length($value) - 1)
        else c:reference/c:department/@code[$m:same-table and $source = $name]"/>
    <xsl:variable name="code" select="
        if ($name eq '') then 'ZZ' else string(($stated, substring($initials?(string($name)), 1, 2))[1])"/>
    <xsl:variable name="period" select="$m:retention-digits?($m:retentions?($f?BGQX))"/>
    <xsl:variable name="reference" select="$f?QZH || '-' || $f?ND || '-' || $period || '-' || $code || '-' || $f?SBJH"/>
    <xsl:sequence select="m:put-reference(., $given, map:entry('DH', $reference))"/>
    <xsl:if test="$name">
      <xsl:variable name="old" select="($source ! m:written(.), $value)[1]"/>
      <xsl:sequence select="
          map:entry($field, string($name)),
          if (matches($name, '^[A-Z]+$')) then ['map.department-name', $field, $old, '']
          else if (string-length($code) ne 2 or $code eq 'ZZ') then ['map.department-code', $field, $old, $code]
          else (if ($stated) then () else ['fill.assumed', 'DH', $reference, ''],
                if ($claims) then m:claim($field, $code, $name, exists($stated)) else ())"/>
    </xsl:if>
  </xsl:template>

  <!-- 3.1.2.7: a volume's dates stop at the month. -->
  <xsl:function name="m:put-month" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="date" as="element()"/>
    <xsl:sequence select="
        if (m:is-true($date/@unread)) then m:put($code, $date, m:written($date))
        else m:put($code, $date, substring(m:eight-digits($date), 1, 6), exists($date/@day) or m:is-true($date/@inferred))"/>
  </xsl:function>

  <xsl:function name="m:square" as="xs:string">
    <xsl:param name="number" as="xs:string"/>
    <xsl:sequence select="translate($number, '〔(（［【﹝〖{〈〕)）］】﹞〗}〉', '[[[[[[[[[]]]]]]]]]')"/>
  </xsl:function>

  <xsl:function name="m:other-numbers" as="xs:string">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="m:square(string-join(tail($record/c:document-numbers/c:entry), ';'))"/>
  </xsl:function>
</xsl:stylesheet>
