<?xml version="1.0" encoding="UTF-8"?>
<!-- What nothing here needs, but a profile written for an earlier library may call or override. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:m="urn:mulu:xslt">

  <xsl:function name="m:is-year" as="xs:boolean">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="string-length($text) eq 4 and m:is-number($text)"/>
  </xsl:function>

  <!-- What each piece of a hyphenated code is. It is asked last, so an override can add a form. -->
  <xsl:function name="m:form" as="xs:string*">
    <xsl:param name="p" as="xs:string*"/>
    <xsl:variable name="concepts" select="m:read-by($m:other-readers, string-join($p, '-'))?concept"/>
    <xsl:sequence select="
        $concepts[count($concepts) eq count($p)] ! (if (. = ('page', 'item') and $concepts = 'volume') then 'last' else .)"/>
  </xsl:function>
</xsl:stylesheet>
