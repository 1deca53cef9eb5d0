<?xml version="1.0" encoding="UTF-8"?>
<!-- Reads security levels and access marks. access.xsl decides what they come to. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:variable name="m:security-words" as="map(*)" select="
      map{'public': '公开', 'domestic': '国内', 'internal': '内部', 'restricted': '限制',
          'secret': '秘密', 'confidential': '机密', 'top-secret': '绝密'}"/>
  <xsl:variable name="m:securities" as="map(*)" select="m:inverse($m:security-words)"/>
  <xsl:variable name="m:security-ranks" as="map(*)" select="
      map{'public': 0, 'domestic': 1, 'internal': 2, 'restricted': 2, 'secret': 3, 'confidential': 4, 'top-secret': 5}"/>

  <!-- A level that cannot be read counts as secret. -->
  <xsl:function name="m:is-secret" as="xs:boolean">
    <xsl:param name="level" as="xs:string?"/>
    <xsl:sequence select="not($level = ('public', 'domestic', 'internal', 'restricted'))"/>
  </xsl:function>

  <xsl:function name="m:access-state" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:param name="open" as="xs:string*"/>
    <xsl:sequence select="
        if ($text = $open) then 'open'
        else if (matches($text, '控制|否|不|未|延期|限制|待|密')) then 'closed'
        else 'unread'"/>
  </xsl:function>

  <xsl:function name="m:access" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:param name="open" as="xs:string*"/>
    <xsl:sequence select="m:origin($field), m:meaning($field, m:access-state($field, $open))"/>
  </xsl:function>

  <xsl:function name="m:security" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="exact" select="$m:securities?(string($field))"/>
    <xsl:variable name="within" select="('绝密', '机密', '秘密')[contains(translate($field, ' &#x3000;', ''), .)][1]"/>
    <xsl:if test="empty($exact) and $within"><xsl:attribute name="inexact">true</xsl:attribute></xsl:if>
    <xsl:sequence select="m:origin($field), m:meaning($field, ($exact, $within ! $m:securities?(.), 'unread')[1])"/>
  </xsl:function>

  <xsl:template match="c:cautions" mode="m:to-core"><xsl:copy-of select="."/></xsl:template>
</xsl:stylesheet>
