<?xml version="1.0" encoding="UTF-8"?>
<!--
  A finding is an array: [rule, field, value, detail]. In a result document it is a processing instruction
  named "mulu" holding that array as JSON, so the document stays valid against its schema.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:m="urn:mulu:xslt">

  <!-- A core element's value as the source spelled it. -->
  <xsl:function name="m:written" as="xs:string">
    <xsl:param name="element" as="element()"/>
    <xsl:sequence select="if ($element/@written) then string($element/@written) else string($element)"/>
  </xsl:function>

  <!-- A finding about a value of the source. -->
  <xsl:function name="m:loss" as="array(*)">
    <xsl:param name="rule" as="xs:string"/>
    <xsl:param name="element" as="element()"/>
    <xsl:sequence select="[$rule, string($element/@from), m:written($element), local-name($element)]"/>
  </xsl:function>

  <!-- That a record's department code stands for a name. Only the caller sees all records, and so any clash. -->
  <xsl:function name="m:claim" as="array(*)">
    <xsl:param name="field" as="xs:string"/>
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="name" as="xs:string"/>
    <xsl:param name="stated" as="xs:boolean"/>
    <xsl:sequence select="[if ($stated) then 'claim.stated' else 'claim.assumed', $field, $code, $name]"/>
  </xsl:function>

  <xsl:template name="m:report">
    <xsl:param name="findings" as="array(*)*"/>
    <xsl:for-each select="distinct-values($findings ! m:as-json(.))">
      <xsl:processing-instruction name="mulu" select="."/>
    </xsl:for-each>
  </xsl:template>

  <!-- The serialiser is slow to start, so it is left for the findings that have something to escape. -->
  <xsl:function name="m:as-json" as="xs:string">
    <xsl:param name="finding" as="array(*)"/>
    <xsl:variable name="parts" select="$finding?*"/>
    <xsl:sequence select="
        if (count($parts) eq 4 and $parts instance of xs:string+ and not(matches(string-join($parts), '[&quot;\\/>\p{C}]')))
        then concat('[&quot;', string-join($parts, '&quot;,&quot;'), '&quot;]')
        else replace(serialize($finding, map{'method': 'json'}), '\?>', '?\\u003E')"/>
  </xsl:function>
</xsl:stylesheet>
