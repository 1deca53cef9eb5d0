<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Beijing profile XML. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:beijing:1'"/>
  <xsl:variable name="m:tables" select="map{
      'fonds': map{'kind': 'fonds', 'fields':
        'DAGMC QZH QZMC CYMC QSSJ ZZSJ'},
      'volume': map{'kind': 'volume', 'fields':
        'DAGMC QZH MLH AJH DH DAFZH AJTM WQS WZS YS BGQX KFZT'},
      'item': map{'kind': 'item1 item2', 'fields':
        'DAGMC QZH MLH AJH CH YH DAFZH ZRZ WJTM WH XCRQ FLH ZTC BGQX KFZT MJ'},
      'marriage': map{'kind': 'marriage', 'fields':
        'DAGMC QZH MLH AJH YH DAFZH XM SFZH DJRQ DJXZ ZSZH CBJGMC BGQX'},
      'recruitment': map{'kind': 'recruitment', 'fields':
        'DAGMC QZH MLH AJH YH BGQX MJ DAFZ ZGDW DWXZ YDW ZGRQ XM XB KFZT'},
      'youth-sent': map{'kind': 'youth-sent', 'fields':
        'DAGMC QZH MLH AJH YH BGQX MJ DAFZ XM XB XX XXSJ XXDD KFZT'},
      'youth-return': map{'kind': 'youth-return', 'fields':
        'DAGMC QZH MLH AJH YH BGQX MJ DAFZ XM XB XX FCSJ RHSJ RHDZ KFZT'},
      'property': map{'kind': 'property', 'fields':
        'DAGMC QZH MLH AJH YH DAFZ YZ DZ FCZH FZRQ'},
      'photo': map{'kind': 'photo', 'fields':
        'DAGMC QZH MLH CH YH ZPH SZYXH DPH CJH SYZ YS LY TM WZSM KFZT'},
      'av': map{'kind': 'av', 'fields':
        'DAGMC QZH MLH PH WJBH GDH CJH ZTLX BGQX MJ WZSM KFZT'}}"/>
  <xsl:variable name="m:wide" select="codepoints-to-string((12288, 65281 to 65374))"/>
  <xsl:variable name="m:access-field" select="m:code('KFZT')"/>
  <xsl:variable name="m:open" select="'是'"/>
  <xsl:variable name="m:closed" select="'否'"/>

  <xsl:template match="c:archive-name" mode="m:from-core"><xsl:sequence select="m:put('DAGMC', .)"/></xsl:template>
  <xsl:template match="c:fonds" mode="m:from-core">
    <xsl:sequence select="m:put('QZH', ., m:padded(., 4))"/>
  </xsl:template>
  <xsl:template match="c:fonds-name" mode="m:from-core"><xsl:sequence select="m:put('QZMC', .)"/></xsl:template>
  <xsl:template match="c:former-names" mode="m:from-core">
    <xsl:sequence select="m:put-list('CYMC', ., '、')"/>
  </xsl:template>
  <xsl:template match="c:inventory" mode="m:from-core">
    <xsl:sequence select="m:put('MLH', ., m:padded(., 3))"/>
  </xsl:template>
  <xsl:template match="c:album" mode="m:from-core">
    <xsl:sequence select="m:put('CH', ., m:padded(., 2))"/>
  </xsl:template>
  <xsl:template match="c:photo" mode="m:from-core">
    <xsl:sequence select="m:put('ZPH', ., m:written(.))"/>
  </xsl:template>
  <xsl:template match="c:tape" mode="m:from-core">
    <xsl:sequence select="m:put('PH', ., m:padded(., 4))"/>
  </xsl:template>
  <xsl:template match="c:item[$m:table eq 'av']" mode="m:from-core">
    <xsl:sequence select="m:put('WJBH', ., m:written(.))"/>
  </xsl:template>
  <xsl:template match="c:track" mode="m:from-core"><xsl:sequence select="m:put('GDH', .)"/></xsl:template>
  <xsl:template match="c:retention" mode="m:from-core">
    <xsl:sequence select="m:put-retention('BGQX', ., $m:retention-words)"/>
  </xsl:template>
  <xsl:template match="c:title" mode="m:from-core">
    <xsl:sequence select="m:put(('AJTM', 'WJTM', 'TM', 'WZSM'), .)"/>
  </xsl:template>
  <xsl:template match="c:caption[$m:table eq 'photo']" mode="m:from-core">
    <xsl:sequence select="m:put('WZSM', .)"/>
  </xsl:template>
  <xsl:template match="c:creators" mode="m:from-core"><xsl:sequence select="m:put-list('ZRZ', ., ';')"/></xsl:template>
  <xsl:template match="c:recorder" mode="m:from-core"><xsl:sequence select="m:put('SYZ', .)"/></xsl:template>
  <xsl:template match="c:provider" mode="m:from-core"><xsl:sequence select="m:put('LY', .)"/></xsl:template>
  <xsl:template match="c:document-numbers" mode="m:from-core">
    <xsl:sequence select="m:put-list('WH', ., ';')"/>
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
  <xsl:template match="c:classes" mode="m:from-core"><xsl:sequence select="m:put-list('FLH', ., ';')"/></xsl:template>
  <xsl:template match="c:subjects | c:official-subjects[not(../c:subjects)]" mode="m:from-core">
    <xsl:sequence select="m:put-list('ZTC', ., ';')"/>
  </xsl:template>
  <xsl:template match="c:carrier-type" mode="m:from-core"><xsl:sequence select="m:put('ZTLX', .)"/></xsl:template>
  <xsl:template match="c:digital-image" mode="m:from-core"><xsl:sequence select="m:put('SZYXH', .)"/></xsl:template>
  <xsl:template match="c:negative" mode="m:from-core"><xsl:sequence select="m:put('DPH', .)"/></xsl:template>
  <xsl:template match="c:see-also" mode="m:from-core"><xsl:sequence select="m:put('CJH', .)"/></xsl:template>
  <xsl:template match="c:names" mode="m:from-core">
    <xsl:sequence select="m:put-list(('XM', 'YZ'), ., ' ')"/>
  </xsl:template>
  <xsl:template match="c:identity-numbers" mode="m:from-core">
    <xsl:sequence select="m:put-list('SFZH', ., ' ')"/>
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
    <xsl:sequence select="if ($m:table eq 'item') then m:put('AJH', ., m:padded(., 4)) else m:put-whole-volume('AJH', ., 4)"/>
  </xsl:template>
  <xsl:template match="c:volume-part[$m:table eq 'item']" mode="m:from-core">
    <xsl:sequence select="m:put('CH', ., m:padded(., 2))"/>
  </xsl:template>
  <xsl:template match="c:volume-part[$m:table ne 'item'][. ne '0'][../c:volume][m:code('AJH')]" mode="m:from-core">
    <xsl:sequence select="()"/>
  </xsl:template>
  <xsl:template match="c:box[$m:singly]" mode="m:from-core">
    <xsl:sequence select="m:put('AJH', ., m:padded(., 4))"/>
  </xsl:template>
  <xsl:template match="c:page[not($m:singly)] | c:item[$m:singly]" mode="m:from-core">
    <xsl:sequence select="m:put('YH', ., m:padded(., 3))"/>
  </xsl:template>

  <xsl:template match="c:record[$m:table eq 'volume']" mode="m:finish">
    <xsl:param name="f" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:sequence select="m:put-reference(., $given, map:entry('DH', $f?QZH || '-' || $f?MLH || '-' || $f?AJH))"/>
  </xsl:template>
</xsl:stylesheet>
