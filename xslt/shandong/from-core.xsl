<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Shandong profile XML. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:shandong:1'"/>
  <xsl:variable name="m:open" select="''"/>

  <xsl:template match="c:archive-code" mode="m:from-core"><xsl:sequence select="m:put('DAGDM', .)"/></xsl:template>
  <xsl:template match="c:organisation-code" mode="m:from-core">
    <xsl:sequence select="m:put('ZZJGDM', .)"/>
  </xsl:template>
  <xsl:template match="c:fonds" mode="m:from-core"><xsl:sequence select="m:put-number('QZH', .)"/></xsl:template>
  <xsl:template match="c:page" mode="m:from-core"><xsl:sequence select="m:put('YH', .)"/></xsl:template>
  <xsl:template match="c:year" mode="m:from-core"><xsl:sequence select="m:put('ND', .)"/></xsl:template>
  <xsl:template match="c:retention" mode="m:from-core">
    <xsl:sequence select="m:put-retention('BGQX', .)"/>
  </xsl:template>
  <xsl:template match="c:box" mode="m:from-core">
    <xsl:sequence select="m:put('HH', ., if (string-length(m:written(.)) gt 2) then m:padded(., 2) else m:written(.))"/>
  </xsl:template>
  <xsl:template match="c:item" mode="m:from-core">
    <xsl:sequence select="m:put-number('JH', .)"/>
  </xsl:template>
  <xsl:template match="c:title" mode="m:from-core"><xsl:sequence select="m:put('TM', .)"/></xsl:template>
  <xsl:template match="c:abstract" mode="m:from-core"><xsl:sequence select="m:put('ZY', .)"/></xsl:template>
  <xsl:template match="c:creators" mode="m:from-core">
    <xsl:sequence select="m:put-list('ZRZ', .)"/>
  </xsl:template>
  <xsl:template match="c:document-numbers" mode="m:from-core">
    <xsl:sequence select="m:put('WJBH', ., string-join(c:entry ! m:respelled-number(.), ';'))"/>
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
  <xsl:template match="c:classes" mode="m:from-core"><xsl:sequence select="m:put-list('FLH', .)"/></xsl:template>
  <xsl:template match="c:subjects" mode="m:from-core">
    <xsl:sequence select="m:put-list(('DAZTC', 'ZTC'), .)"/>
  </xsl:template>
  <xsl:template match="c:official-subjects" mode="m:from-core">
    <xsl:sequence select="m:put-list('GWZTC', .)"/>
  </xsl:template>
  <xsl:template match="c:keywords" mode="m:from-core"><xsl:sequence select="m:put-list('GJC', .)"/></xsl:template>
  <xsl:template match="c:persons" mode="m:from-core">
    <xsl:sequence select="m:put-list('WJSSRM', .)"/>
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

  <!-- Table 3 has no 内部, and 4.2.2.12 leaves 国内 blank. A level that cannot be read is dropped, and its record closed. -->
  <xsl:template match="c:security" mode="m:from-core">
    <xsl:sequence select="
        m:put-security('MJ', ., if (. eq 'internal') then '限制' else (m:security-word(.[. ne 'domestic']), '')[1])"/>
  </xsl:template>

  <!-- 4.3.2.1: three letters. -->
  <xsl:template match="c:department[m:code('JGWT')]" mode="m:from-core">
    <xsl:sequence select="m:put-letters('JGWT', ., 3)"/>
  </xsl:template>

  <!-- Numbers that differ only in their serial are respelled once. -->
  <xsl:function name="m:respelled-number" as="xs:string">
    <xsl:param name="number" as="xs:string"/>
    <xsl:variable name="serial" as="xs:string" select="substring-after($number, ']')"/>
    <xsl:sequence select="
        if (translate($serial, '0123456789', '') eq '号' and not(starts-with($serial, '号')))
        then substring-before(m:year-brackets(substring-before($number, ']') || ']0&#xFDEF;'), '0&#xFDEF;') || $serial
        else m:year-brackets($number)"/>
  </xsl:function>

  <!--
    4.2.2.9: only the year takes 〔〕. A figure right before 号 is the serial. Old numbers give the year in two digits or in
    Chinese numerals, ahead of any other figure.
  -->
  <xsl:function name="m:year-brackets" as="xs:string" _cache="{$m:once}">
    <xsl:param name="number" as="xs:string"/>
    <xsl:variable name="left" select="'[\[(（［【﹝〖〔《〈&lt;{]'"/>
    <xsl:variable name="right" select="'[\])）］】﹞〗〕》〉>}]'"/>
    <xsl:variable name="numeral" select="'[〇○零一二三四五六七八九]'"/>
    <xsl:variable name="old-year" select="'([0-9]{2}|' || $numeral || '{2}|[一二]' || $numeral || '{3})'"/>
    <xsl:sequence select="
        let $long := replace($number, $left || '((?:1[89]|20)[0-9]{2}年?)' || $right || '([^号]|$)', '〔$1〕$2')
        return if (contains($long, '〕')) then $long
               else replace($long, '^([^0-9]*)' || $left || $old-year || $right || '(.*[0-9一二三四五六七八九十])', '$1〔$2〕$3')"/>
  </xsl:function>
</xsl:stylesheet>
