<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Shaanxi profile XML. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:c="urn:mulu:core:1"
    xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:shaanxi:1'"/>

  <xsl:template match="c:archive-name" mode="m:from-core"><xsl:sequence select="m:put('DAGMC', .)"/></xsl:template>
  <xsl:template match="c:archive-code" mode="m:from-core"><xsl:sequence select="m:put('DAGDM', .)"/></xsl:template>
  <xsl:template match="c:fonds" mode="m:from-core"><xsl:sequence select="m:put('QZH', .)"/></xsl:template>
  <xsl:template match="c:page" mode="m:from-core"><xsl:sequence select="m:put('YH', .)"/></xsl:template>
  <xsl:template match="c:year" mode="m:from-core"><xsl:sequence select="m:put('ND', .)"/></xsl:template>
  <xsl:template match="c:retention" mode="m:from-core">
    <xsl:sequence select="m:put-retention('BGQX', .)"/>
  </xsl:template>
  <xsl:template match="c:department" mode="m:from-core">
    <xsl:sequence select="m:put('JGWT', ., (text(), @code, '')[1])"/>
  </xsl:template>
  <xsl:template match="c:item" mode="m:from-core"><xsl:sequence select="m:put('JH', .)"/></xsl:template>
  <xsl:template match="c:group" mode="m:from-core">
    <xsl:sequence select="m:put('ZPZH', ., m:written(.))"/>
  </xsl:template>
  <xsl:template match="c:location" mode="m:from-core"><xsl:sequence select="m:put('CCWZ', .)"/></xsl:template>
  <xsl:template match="c:title" mode="m:from-core">
    <xsl:sequence select="m:put(('AJTM', 'TM', 'ZTM'), .)"/>
  </xsl:template>
  <xsl:template match="c:caption" mode="m:from-core"><xsl:sequence select="m:put('WZSM', .)"/></xsl:template>
  <xsl:template match="c:creators" mode="m:from-core"><xsl:sequence select="m:put-list('ZRZ', .)"/></xsl:template>
  <xsl:template match="c:recorder" mode="m:from-core"><xsl:sequence select="m:put(('SYZ', 'SLZ'), .)"/></xsl:template>
  <xsl:template match="c:document-numbers" mode="m:from-core">
    <xsl:sequence select="m:put-list('WJBH', .)"/>
  </xsl:template>
  <xsl:template match="c:date" mode="m:from-core">
    <xsl:sequence select="
        if (m:code('SJ')) then m:put-date('SJ', ., m:bracketed(.), false()) else m:put-date(('RQ', 'SLSJ'), .)"/>
  </xsl:template>
  <xsl:template match="c:start-date" mode="m:from-core">
    <xsl:sequence select="m:put-date('QSSJ', ., m:bracketed(.), false())"/>
  </xsl:template>
  <xsl:template match="c:end-date" mode="m:from-core">
    <xsl:sequence select="m:put-date('ZZSJ', ., m:bracketed(.), false())"/>
  </xsl:template>
  <xsl:template match="c:place" mode="m:from-core"><xsl:sequence select="m:put('DD', .)"/></xsl:template>
  <xsl:template match="c:item-count" mode="m:from-core"><xsl:sequence select="m:put('JS', .)"/></xsl:template>
  <xsl:template match="c:page-count" mode="m:from-core"><xsl:sequence select="m:put('YS', .)"/></xsl:template>
  <xsl:template match="c:security" mode="m:from-core">
    <xsl:sequence select="m:put-security('MJ', ., m:security-word(.[not(@inexact)]))"/>
  </xsl:template>
  <xsl:template match="c:secrecy-term" mode="m:from-core"><xsl:sequence select="m:put('BMQX', .)"/></xsl:template>
  <xsl:template match="c:disclosure" mode="m:from-core"><xsl:sequence select="m:put('XXGKXX', .)"/></xsl:template>
  <xsl:template match="c:disclosure-reason" mode="m:from-core">
    <xsl:sequence select="m:put('XXBGKYY', .)"/>
  </xsl:template>
  <xsl:template match="c:attachments" mode="m:from-core"><xsl:sequence select="m:put('FJ', .)"/></xsl:template>
  <xsl:template match="c:version" mode="m:from-core"><xsl:sequence select="m:put('GB', .)"/></xsl:template>
  <xsl:template match="c:classes" mode="m:from-core"><xsl:sequence select="m:put-list('FLH', .)"/></xsl:template>
  <xsl:template match="c:subjects | c:official-subjects[not(../c:subjects)]" mode="m:from-core">
    <xsl:sequence select="m:put-list('ZTC', .)"/>
  </xsl:template>
  <xsl:template match="c:persons" mode="m:from-core">
    <xsl:sequence select="m:put-list(('WJSSRM', 'RW'), .)"/>
  </xsl:template>
  <xsl:template match="c:carrier-type" mode="m:from-core"><xsl:sequence select="m:put('ZTLX', .)"/></xsl:template>
  <xsl:template match="c:carrier-count" mode="m:from-core"><xsl:sequence select="m:put('ZTSL', .)"/></xsl:template>
  <xsl:template match="c:carrier-unit" mode="m:from-core"><xsl:sequence select="m:put('ZTDW', .)"/></xsl:template>
  <xsl:template match="c:carrier-size" mode="m:from-core"><xsl:sequence select="m:put('ZTGG', .)"/></xsl:template>
  <xsl:template match="c:condition" mode="m:from-core"><xsl:sequence select="m:put('WJZK', .)"/></xsl:template>
  <xsl:template match="c:duration" mode="m:from-core"><xsl:sequence select="m:put('SC', .)"/></xsl:template>
  <xsl:template match="c:file-format" mode="m:from-core"><xsl:sequence select="m:put('WJGS', .)"/></xsl:template>
  <xsl:template match="c:file-size" mode="m:from-core"><xsl:sequence select="m:put('WJDX', .)"/></xsl:template>
  <xsl:template match="c:see-also" mode="m:from-core"><xsl:sequence select="m:put('CJH', .)"/></xsl:template>
  <xsl:template match="c:note" mode="m:from-core"><xsl:sequence select="m:put('FZ', .)"/></xsl:template>

  <!-- A photo number may be a group's. The user says so by supplying ZH and not ZPZH. -->
  <xsl:template match="c:photo" mode="m:from-core">
    <xsl:variable name="given" select="m:given(ancestor::c:record)"/>
    <xsl:sequence select="
        if ($given?ZH and empty(($given?(m:codes-of('group')), ../c:group))) then m:put(m:codes-of('group'), ., m:written(.))
        else m:put('ZH', .)"/>
  </xsl:template>
</xsl:stylesheet>
