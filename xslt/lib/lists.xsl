<?xml version="1.0" encoding="UTF-8"?>
<!-- Lists: several names, terms or numbers in one field. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:c="urn:mulu:core:1"
    xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <xsl:function name="m:entries" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:param name="entries" as="xs:string*"/>
    <xsl:attribute name="written" select="string($field)"/>
    <xsl:for-each select="$entries[.]"><entry>{.}</entry></xsl:for-each>
  </xsl:function>

  <!-- Split by a regular expression. -->
  <xsl:function name="m:list" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:param name="separator" as="xs:string"/>
    <xsl:sequence select="m:origin($field), m:entries($field, tokenize($field, $separator))"/>
  </xsl:function>

  <xsl:function name="m:split" as="xs:string*">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="if (contains($text, ' ')) then tokenize($text, ' *[;；] *') else tokenize($text, '[;；]')"/>
  </xsl:function>

  <xsl:function name="m:list" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:sequence select="m:origin($field), m:entries($field, m:split(string($field)))"/>
  </xsl:function>

  <xsl:function name="m:spaced-list" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:sequence select="m:origin($field), m:entries($field, tokenize(translate($field, '&#x3000;;；', '   ')))"/>
  </xsl:function>

  <!-- For a standard that sets no separator: semicolons if there are any, else spaces. -->
  <xsl:function name="m:terms" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:sequence select="if (count(m:split(string($field))) > 1) then m:list($field) else m:spaced-list($field)"/>
  </xsl:function>

  <xsl:function name="m:creators" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="text" select="string($field)"/>
    <xsl:variable name="more" select="contains($text, '等') and matches($text, '[\[［]等[\]］]$')"/>
    <xsl:if test="$more"><xsl:attribute name="more">true</xsl:attribute></xsl:if>
    <xsl:sequence select="
        m:origin($field),
        m:entries($field, m:split(if ($more) then substring($text, 1, string-length($text) - 3) else $text))"/>
  </xsl:function>

  <xsl:function name="m:joined" as="xs:string">
    <xsl:param name="list" as="element()"/>
    <xsl:param name="separator" as="xs:string"/>
    <xsl:sequence select="
        let $text := string-join($list/c:entry ! string(), $separator)
        return if (not($list/@more and m:is-true($list/@more))) then $text
               else $text || (if (ends-with(m:written($list), ';[等]')) then ';[等]' else '[等]')"/>
  </xsl:function>
</xsl:stylesheet>
