<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to an archive's own layout, for the return trip. Every concept has a place, and takes the source's spelling. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:a="urn:mulu:annotations:1" xmlns:c="urn:mulu:core:1"
    xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:common:1'"/>
  <xsl:variable name="m:tables" select="
      let $fields := string-join($m:core-elements[xs:annotation/*/a:concept]/@name, ' ')
      return map:merge($m:core-schema/xs:annotation/*/a:kind
                       ! map:entry(string(@name), map{'kind': string(@name), 'fields': $fields}))"/>
  <xsl:variable name="m:reference-field" select="'reference'"/>
  <xsl:variable name="m:keeps-reference" select="true()"/>
  <xsl:variable name="m:security-field" select="'security'"/>
  <xsl:variable name="m:access-field" select="'access'"/>
  <xsl:variable name="m:second-access-field" select="'review'"/>

  <xsl:template match="*[not(self::c:reference | self::c:access | self::c:review | self::c:cautions)]" mode="m:from-core" priority="0">
    <xsl:sequence select="m:put(local-name(), ., m:written(.))"/>
  </xsl:template>
  <xsl:template match="c:security" mode="m:from-core" priority="1">
    <xsl:sequence select="m:put-security('security', ., ())"/>
  </xsl:template>
</xsl:stylesheet>
