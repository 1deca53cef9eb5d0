<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Shandong profile XML. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:shandong:1'"/>
  <xsl:variable name="m:tables" select="map{
      'volume': map{'kind': 'volume', 'parts': 'QZH MLH AJH', 'fields':
        'DAGDM DH TM ZRZ QSSJ ZZSJ BGQX JS JMHK FZ FLH DAZTC SWH ZTLX ZTSL ZTDW ZTGG'},
      'item1': map{'kind': 'item1', 'parts': 'QZH MLH AJH JH', 'fields':
        'DAGDM DH TM ZRZ WJBH SJ BGQX MJ BMQX YH JMHK FZ ZTLX ZTSL ZTDW ZTGG SWH DZWDH GB FLH DAZTC GWZTC WJZK'},
      'item2': map{'kind': 'item2', 'fields':
        'DH QZH ND BGQX JGWT JH TM WJBH ZRZ SJ YS MJ BMQX KZBZ XXGKXX XXBGKYY FZ DAGDM SWH DZWDH ZZJGDM HH FJ GB
         FLH ZTC GJC WJSSRM ZY QWBZ'}}"/>
  <xsl:variable name="m:wide" select="'＊＝＋［］（）；：－&#x3000;'"/>
  <xsl:variable name="m:access-field" select="m:code(('JMHK', 'KZBZ'))"/>
  <xsl:variable name="m:open" select="''"/>

  <xsl:template match="c:archive-code" mode="m:from-core"><xsl:sequence select="m:put('DAGDM', .)"/></xsl:template>
  <xsl:template match="c:organisation-code" mode="m:from-core">
    <xsl:sequence select="m:put('ZZJGDM', .)"/>
  </xsl:template>
  <xsl:template match="c:fonds" mode="m:from-core"><xsl:sequence select="m:put('QZH', .)"/></xsl:template>
  <xsl:template match="c:inventory" mode="m:from-core">
    <xsl:sequence select="m:put('MLH', ., m:written(.))"/>
  </xsl:template>
  <xsl:template match="c:volume" mode="m:from-core">
    <xsl:sequence select="m:put-whole-volume('AJH', ., 4)"/>
  </xsl:template>
  <xsl:template match="c:volume-part[. ne '0'][../c:volume][m:code('AJH')]" mode="m:from-core">
    <xsl:sequence select="()"/>
  </xsl:template>
  <xsl:template match="c:page" mode="m:from-core"><xsl:sequence select="m:put('YH', .)"/></xsl:template>
  <xsl:template match="c:year" mode="m:from-core"><xsl:sequence select="m:put('ND', .)"/></xsl:template>
  <xsl:template match="c:retention" mode="m:from-core">
    <xsl:sequence select="m:put-retention('BGQX', ., if ($m:table eq 'item2') then $m:retention-letters else $m:retention-words)"/>
  </xsl:template>
  <xsl:template match="c:box" mode="m:from-core">
    <xsl:sequence select="m:put('HH', ., if (string-length(m:written(.)) gt 2) then m:padded(., 2) else m:written(.))"/>
  </xsl:template>
  <xsl:template match="c:item" mode="m:from-core">
    <xsl:sequence select="m:put('JH', ., m:padded(., 4))"/>
  </xsl:template>
  <xsl:template match="c:title" mode="m:from-core"><xsl:sequence select="m:put('TM', .)"/></xsl:template>
  <xsl:template match="c:abstract" mode="m:from-core"><xsl:sequence select="m:put('ZY', .)"/></xsl:template>
  <xsl:template match="c:creators" mode="m:from-core">
    <xsl:sequence select="if ($m:table eq 'volume') then m:put-three('ZRZ', .) else m:put-list('ZRZ', ., ';')"/>
  </xsl:template>
  <xsl:template match="c:document-numbers" mode="m:from-core">
    <xsl:sequence select="m:put('WJBH', ., string-join(c:entry ! m:year-brackets(.), ';'))"/>
  </xsl:template>
  <xsl:template match="c:date" mode="m:from-core"><xsl:sequence select="m:put-date('SJ', .)"/></xsl:template>
  <xsl:template match="c:start-date" mode="m:from-core"><xsl:sequence select="m:put-date('QSSJ', .)"/></xsl:template>
  <xsl:template match="c:end-date" mode="m:from-core"><xsl:sequence select="m:put-date('ZZSJ', .)"/></xsl:template>
  <xsl:template match="c:item-count" mode="m:from-core"><xsl:sequence select="m:put('JS', .)"/></xsl:template>
  <xsl:template match="c:page-count" mode="m:from-core"><xsl:sequence select="m:put('YS', .)"/></xsl:template>
  <xsl:template match="c:secrecy-term" mode="m:from-core"><xsl:sequence select="m:put('BMQX', .)"/></xsl:template>
  <xsl:template match="c:disclosure" mode="m:from-core"><xsl:sequence select="m:put('XXGKXX', .)"/></xsl:template>
  <xsl:template match="c:disclosure-reason" mode="m:from-core">
    <xsl:sequence select="m:put('XXBGKYY', .)"/>
  </xsl:template>
  <xsl:template match="c:attachments" mode="m:from-core"><xsl:sequence select="m:put('FJ', .)"/></xsl:template>
  <xsl:template match="c:version" mode="m:from-core"><xsl:sequence select="m:put('GB', .)"/></xsl:template>
  <xsl:template match="c:classes" mode="m:from-core"><xsl:sequence select="m:put-list('FLH', ., '+')"/></xsl:template>
  <xsl:template match="c:subjects" mode="m:from-core">
    <xsl:sequence select="m:put-list(('DAZTC', 'ZTC'), ., ' ')"/>
  </xsl:template>
  <xsl:template match="c:official-subjects" mode="m:from-core">
    <xsl:sequence select="m:put-list('GWZTC', ., ' ')"/>
  </xsl:template>
  <xsl:template match="c:keywords" mode="m:from-core"><xsl:sequence select="m:put-list('GJC', ., ' ')"/></xsl:template>
  <xsl:template match="c:persons" mode="m:from-core">
    <xsl:sequence select="m:put-list('WJSSRM', ., ';')"/>
  </xsl:template>
  <xsl:template match="c:carrier-type" mode="m:from-core"><xsl:sequence select="m:put('ZTLX', .)"/></xsl:template>
  <xsl:template match="c:carrier-count" mode="m:from-core"><xsl:sequence select="m:put('ZTSL', .)"/></xsl:template>
  <xsl:template match="c:carrier-unit" mode="m:from-core"><xsl:sequence select="m:put('ZTDW', .)"/></xsl:template>
  <xsl:template match="c:carrier-size" mode="m:from-core"><xsl:sequence select="m:put('ZTGG', .)"/></xsl:template>
  <xsl:template match="c:condition" mode="m:from-core"><xsl:sequence select="m:put('WJZK', .)"/></xsl:template>
  <xsl:template match="c:microform" mode="m:from-core"><xsl:sequence select="m:put('SWH', .)"/></xsl:template>
  <xsl:template match="c:electronic-id" mode="m:from-core"><xsl:sequence select="m:put('DZWDH', .)"/></xsl:template>
  <xsl:template match="c:full-text" mode="m:from-core"><xsl:sequence select="m:put('QWBZ', .)"/></xsl:template>
  <xsl:template match="c:note" mode="m:from-core"><xsl:sequence select="m:put('FZ', .)"/></xsl:template>

  <!-- Table 3 has neither 内部 nor 国内. A level that cannot be read is dropped, and its record closed. -->
  <xsl:template match="c:security" mode="m:from-core">
    <xsl:sequence select="m:put-security('MJ', ., if (. = ('internal', 'domestic')) then '限制' else (m:security-word(.), '')[1])"/>
  </xsl:template>

  <!-- 4.3.2.1: three letters. A name without three initials needs a map. -->
  <xsl:template match="c:department[m:code('JGWT')]" mode="m:from-core">
    <xsl:variable name="stated" select="(if ($m:recoding) then m:recoded('JGWT', .) else (), @code)[1]"/>
    <xsl:variable name="guess" select="substring($initials?(string(.)), 1, 3)[string-length(.) eq 3]"/>
    <xsl:variable name="code" select="string(($stated, $guess, .)[1])"/>
    <xsl:sequence select="
        m:put('JGWT', ., $code),
        if (exists($stated)) then ()
        else if ($guess) then ['fill.assumed', 'JGWT', $code, '']
        else ['map.department-code', 'JGWT', $code, ''],
        ../c:reference/c:department[string-length(@code) eq 3 and @code ne $code and empty($stated)] ! m:reference-loss(..)"/>
  </xsl:template>

  <!-- 4.1.2.2, 4.2.2.2. Part of a volume has been refused already. -->
  <xsl:template match="c:record[$m:table ne 'item2']" mode="m:finish">
    <xsl:param name="f" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:variable name="inventory" select="m:padded(string($f?MLH), 2)"/>
    <xsl:variable name="volume" select="m:padded(string($f?AJH), 4)"/>
    <xsl:variable name="last" select="m:padded(string(($f?JH, $f?YH)[1]), 3)[$m:table eq 'item1']"/>
    <xsl:sequence select="
        m:put-reference(., $given, (
          map:entry('DH', string-join((string($f?QZH), $inventory, $volume, $last), '-')),
          m:checked-part($f, 'QZH', matches($f?QZH, '^[A-Z][0-9]{3}$')),
          m:checked-part($f, 'MLH', matches($inventory, '^[0-9]{2}$')),
          m:checked-part($f, 'AJH', matches($volume, '^[0-9]{4}$|\('))))"/>
  </xsl:template>

  <!-- 4.3.2.1 -->
  <xsl:template match="c:record[$m:table eq 'item2']" mode="m:finish">
    <xsl:param name="f" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:variable name="source" select="(c:department, c:reference/c:department[not(@none)])[1]"/>
    <xsl:sequence select="
        m:put-reference(., $given,
          map:entry('DH', string-join((string($f?QZH), string($f?ND), string($f?BGQX), $f?JGWT[.], string($f?JH)), '-'))),
        if ($claims and $source and $f?JGWT)
        then m:claim('JGWT', $f?JGWT, m:written($source), $source/@code or ($m:recoding and m:recoded('JGWT', $source)))
        else ()"/>
  </xsl:template>

  <!-- 4.2.2.9: only the year takes 〔〕. Old numbers give it in two digits, ahead of any other figure. -->
  <xsl:function name="m:year-brackets" as="xs:string">
    <xsl:param name="number" as="xs:string"/>
    <xsl:sequence select="
        let $long := replace($number, '[\[(（［【﹝〖]((?:1[89]|20)[0-9]{2})[\])）］】﹞〗]', '〔$1〕')
        return if (contains($long, '〔')) then $long
               else replace($long, '^([^0-9]*)[\[(（［【﹝〖]([0-9]{2})[\])）］】﹞〗](.*[0-9])', '$1〔$2〕$3')"/>
  </xsl:function>
</xsl:stylesheet>
