<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Beijing profile XML. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:beijing:1'"/>
  <xsl:variable name="m:open" select="'是'"/>
  <xsl:variable name="m:closed" select="'否'"/>

  <xsl:template match="c:archive-name" mode="m:from-core"><xsl:sequence select="m:put('DAGMC', .)"/></xsl:template>
  <xsl:template match="c:fonds" mode="m:from-core">
    <xsl:sequence select="m:put-number('QZH', .)"/>
  </xsl:template>
  <xsl:template match="c:fonds-name" mode="m:from-core"><xsl:sequence select="m:put('QZMC', .)"/></xsl:template>
  <xsl:template match="c:former-names" mode="m:from-core">
    <xsl:sequence select="m:put-list('CYMC', .)"/>
  </xsl:template>
  <xsl:template match="c:inventory" mode="m:from-core">
    <xsl:sequence select="m:put-number('MLH', .)"/>
  </xsl:template>
  <xsl:template match="c:album" mode="m:from-core">
    <xsl:sequence select="m:put('CH', ., m:padded(., 2))"/>
  </xsl:template>
  <xsl:template match="c:photo" mode="m:from-core">
    <xsl:sequence select="m:put('ZPH', ., m:written(.))"/>
  </xsl:template>
  <xsl:template match="c:tape" mode="m:from-core">
    <xsl:sequence select="m:put-number('PH', .)"/>
  </xsl:template>
  <xsl:template match="c:item[$m:table eq 'av']" mode="m:from-core">
    <xsl:sequence select="m:put('WJBH', ., m:written(.))"/>
  </xsl:template>
  <xsl:template match="c:track" mode="m:from-core"><xsl:sequence select="m:put('GDH', .)"/></xsl:template>
  <xsl:template match="c:retention" mode="m:from-core">
    <xsl:sequence select="m:put-retention('BGQX', .)"/>
  </xsl:template>
  <xsl:template match="c:title" mode="m:from-core">
    <xsl:sequence select="m:put(('AJTM', 'WJTM', 'TM', 'WZSM'), .)"/>
  </xsl:template>
  <xsl:template match="c:creators" mode="m:from-core"><xsl:sequence select="m:put-list('ZRZ', .)"/></xsl:template>
  <xsl:template match="c:recorder" mode="m:from-core"><xsl:sequence select="m:put('SYZ', .)"/></xsl:template>
  <xsl:template match="c:provider" mode="m:from-core"><xsl:sequence select="m:put('LY', .)"/></xsl:template>
  <xsl:template match="c:document-numbers" mode="m:from-core">
    <xsl:sequence select="m:put-list('WH', .)"/>
  </xsl:template>
  <xsl:template match="c:date" mode="m:from-core">
    <xsl:sequence select="m:put-date(('XCRQ', 'DJRQ', 'ZGRQ', 'XXSJ', 'FCSJ', 'FZRQ'), .)"/>
  </xsl:template>
  <xsl:template match="c:start-date" mode="m:from-core">
    <xsl:sequence select="m:put-date(('QSSJ', 'WQS'), .)"/>
  </xsl:template>
  <xsl:template match="c:end-date" mode="m:from-core">
    <xsl:sequence select="m:put-date(('ZZSJ', 'WZS'), .)"/>
  </xsl:template>
  <xsl:template match="c:residence-date" mode="m:from-core">
    <xsl:sequence select="m:put-date('RHSJ', .)"/>
  </xsl:template>
  <xsl:template match="c:page-count[$m:table eq 'volume']" mode="m:from-core">
    <xsl:sequence select="m:put('YS', .)"/>
  </xsl:template>
  <xsl:template match="c:colour[$m:table eq 'photo']" mode="m:from-core">
    <xsl:sequence select="m:put('YS', .)"/>
  </xsl:template>
  <xsl:template match="c:security" mode="m:from-core">
    <xsl:sequence select="m:put-security('MJ', ., m:security-word(.[not(@inexact)]))"/>
  </xsl:template>
  <xsl:template match="c:classes" mode="m:from-core"><xsl:sequence select="m:put-list('FLH', .)"/></xsl:template>
  <xsl:template match="c:subjects | c:official-subjects[not(../c:subjects)]" mode="m:from-core">
    <xsl:sequence select="m:put-list('ZTC', .)"/>
  </xsl:template>
  <xsl:template match="c:carrier-type" mode="m:from-core"><xsl:sequence select="m:put('ZTLX', .)"/></xsl:template>
  <xsl:template match="c:digital-image" mode="m:from-core"><xsl:sequence select="m:put('SZYXH', .)"/></xsl:template>
  <xsl:template match="c:negative" mode="m:from-core"><xsl:sequence select="m:put('DPH', .)"/></xsl:template>
  <xsl:template match="c:see-also" mode="m:from-core"><xsl:sequence select="m:put('CJH', .)"/></xsl:template>
  <xsl:template match="c:names" mode="m:from-core">
    <xsl:sequence select="m:put-list(('XM', 'YZ'), .)"/>
  </xsl:template>
  <xsl:template match="c:identity-numbers" mode="m:from-core">
    <xsl:sequence select="m:put-list('SFZH', .)"/>
  </xsl:template>
  <xsl:template match="c:sex" mode="m:from-core"><xsl:sequence select="m:put('XB', .)"/></xsl:template>
  <xsl:template match="c:registration-type" mode="m:from-core"><xsl:sequence select="m:put('DJXZ', .)"/></xsl:template>
  <xsl:template match="c:certificate" mode="m:from-core">
    <xsl:sequence select="m:put(('ZSZH', 'FCZH'), .)"/>
  </xsl:template>
  <xsl:template match="c:registry" mode="m:from-core"><xsl:sequence select="m:put('CBJGMC', .)"/></xsl:template>
  <xsl:template match="c:employer" mode="m:from-core"><xsl:sequence select="m:put('ZGDW', .)"/></xsl:template>
  <xsl:template match="c:employer-type" mode="m:from-core"><xsl:sequence select="m:put('DWXZ', .)"/></xsl:template>
  <xsl:template match="c:former-employer" mode="m:from-core"><xsl:sequence select="m:put('YDW', .)"/></xsl:template>
  <xsl:template match="c:school" mode="m:from-core"><xsl:sequence select="m:put('XX', .)"/></xsl:template>
  <xsl:template match="c:place" mode="m:from-core"><xsl:sequence select="m:put('XXDD', .)"/></xsl:template>
  <xsl:template match="c:address" mode="m:from-core"><xsl:sequence select="m:put(('RHDZ', 'DZ'), .)"/></xsl:template>

  <!-- 4.3.2.4 counts microform and electronic numbers as copies. Several are joined with a semicolon. -->
  <xsl:template match="c:copies | c:microform | c:electronic-id" mode="m:from-core">
    <xsl:sequence select="m:put(('DAFZH', 'DAFZ'), .)"/>
  </xsl:template>

  <!-- 4.3.2.1 to 4.3.2.3: for items filed singly, AJH is the box and YH the item. Only items have a 册号. -->
  <xsl:variable name="m:singly" as="xs:boolean" select="deep-equal($m:kinds, 'item2')"/>
  <xsl:template match="c:volume[not($m:singly and ancestor::c:record/c:box)]" mode="m:from-core">
    <xsl:sequence select="if ($m:table eq 'item') then m:put-number('AJH', .) else m:put-whole-volume('AJH', .)"/>
  </xsl:template>
  <xsl:template match="c:volume-part[$m:table eq 'item']" mode="m:from-core">
    <xsl:sequence select="m:put-number('CH', .)"/>
  </xsl:template>
  <xsl:template match="c:volume-part[$m:table ne 'item'][. ne '0'][../c:volume][m:codes-of('volume')]" mode="m:from-core">
    <xsl:sequence select="()"/>
  </xsl:template>
  <xsl:template match="c:box[$m:singly]" mode="m:from-core">
    <xsl:sequence select="m:put-number('AJH', .)"/>
  </xsl:template>
  <xsl:template match="c:page[not($m:singly)] | c:item[$m:singly]" mode="m:from-core">
    <xsl:sequence select="m:put-number('YH', .)"/>
  </xsl:template>
  <!-- 4.3.2.3: in a volume too, an item with no page may go by its number. -->
  <xsl:template match="c:record/c:item[$m:table eq 'item' and not($m:singly or ../c:page or ../c:reference/c:page
                                                                   or m:given(..)?YH)]" mode="m:from-core">
    <xsl:sequence select="m:put-number('YH', .)"/>
  </xsl:template>

  <!-- 4.8.2.9: the caption also tells the time, the persons and the place. -->
  <xsl:template match="(c:caption | c:date | c:persons | c:place)[$m:table eq 'photo']" mode="m:from-core" priority="1">
    <xsl:variable name="told" select="../c:caption, ../c:date, ../c:persons, ../c:place"/>
    <xsl:variable name="text" select="
        string-join($told ! (if (self::c:date) then m:bracketed(.) else if (c:entry) then m:joined(., ';') else string()), ';')"/>
    <xsl:sequence select="
        if (. is $told[1]) then m:put('WZSM', ., $text, not(self::c:caption))
        else (m:loss('loss.approximated', .), m:traced('WZSM', .))"/>
  </xsl:template>

  <!-- Each group numbers its photographs anew. So that two do not merge, a group is the album unless one is known. -->
  <xsl:template match="c:group[$m:table eq 'photo']" mode="m:from-core">
    <xsl:variable name="record" select="ancestor::c:record"/>
    <xsl:variable name="album" select="m:codes-of('album')"/>
    <xsl:sequence select="
        if ($record//c:album or m:given($record)?($album)) then m:dropped(.) else m:put($album, ., m:padded(., 2), true())"/>
  </xsl:template>
</xsl:stylesheet>
