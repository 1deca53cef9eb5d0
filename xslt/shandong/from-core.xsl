<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Shandong profile XML. The library writes the other fields, by their concepts and types. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:shandong:1'"/>

  <!-- A box number has two places, so longer padding is dropped. -->
  <xsl:template match="c:box" mode="m:from-core">
    <xsl:sequence select="m:put('HH', ., if (string-length(m:written(.)) gt 2) then m:padded(., 2) else m:written(.))"/>
  </xsl:template>

  <!-- Shandong tells official terms from the archive's own, so they never stand in for those. -->
  <xsl:template match="c:official-subjects" mode="m:from-core">
    <xsl:sequence select="m:put-list('GWZTC', .)"/>
  </xsl:template>

  <!-- Table 3 has no 内部, and 4.2.2.12 leaves 国内 blank. A level that cannot be read is dropped, and its record closed. -->
  <xsl:template match="c:security" mode="m:from-core">
    <xsl:sequence select="
        m:put-security('MJ', ., if (. eq 'internal') then '限制' else (m:security-word(.[. ne 'domestic']), '')[1])"/>
  </xsl:template>

  <xsl:template match="c:document-numbers" mode="m:from-core">
    <xsl:sequence select="m:put('WJBH', ., string-join(c:entry ! m:respelled-number(.), ';'))"/>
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
