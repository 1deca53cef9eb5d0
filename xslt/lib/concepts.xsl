<?xml version="1.0" encoding="UTF-8"?>
<!-- Reads columns that were matched to concepts, and to no province's fields. Each is named after its element in core. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:o="urn:mulu:common:1" xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <xsl:variable name="m:concept-types" as="map(*)" select="
      map:merge($m:core-elements ! map:entry(string(@name), string(@type)))"/>

  <xsl:template match="o:*[map:contains($m:concept-types, local-name())]" mode="m:to-core" priority="-0.1">
    <xsl:variable name="type" select="$m:concept-types(local-name())"/>
    <xsl:element name="{local-name()}">
      <xsl:sequence select="
          if ($type eq 'text') then (m:origin(.), m:meaning(., string()))
          else if ($type eq 'date') then m:date(.)
          else if ($type eq 'list') then m:list(.)
          else if ($type eq 'retention') then m:retention(.)
          else if ($type eq 'department') then m:department(.)
          else if ($type eq 'security') then m:security(.)
          else m:access(., '开放')"/>
    </xsl:element>
  </xsl:template>

  <xsl:template match="o:reference" mode="m:to-core"><xsl:call-template name="m:reference"/></xsl:template>
  <xsl:template match="o:volume" mode="m:to-core"><xsl:sequence select="m:volume(local-name(), .)"/></xsl:template>
  <xsl:template match="o:creators" mode="m:to-core"><creators><xsl:sequence select="m:creators(.)"/></creators></xsl:template>
  <xsl:template match="o:carrier-count[not(../o:carrier-unit)]" mode="m:to-core">
    <xsl:sequence select="m:quantity(.)"/>
  </xsl:template>

  <xsl:template mode="m:to-core" match="
      o:inventory | o:volume-part | o:page | o:box | o:item | o:group | o:album | o:photo | o:tape | o:item-count | o:page-count">
    <xsl:element name="{local-name()}"><xsl:sequence select="m:number(.)"/></xsl:element>
  </xsl:template>

  <xsl:template match="o:subjects | o:official-subjects | o:keywords | o:identity-numbers" mode="m:to-core">
    <xsl:element name="{local-name()}"><xsl:sequence select="m:terms(.)"/></xsl:element>
  </xsl:template>

  <xsl:template match="o:classes" mode="m:to-core">
    <classes><xsl:sequence select="m:list(., if (contains(., ';')) then ' *; *' else ' *[+＋；] *')"/></classes>
  </xsl:template>
</xsl:stylesheet>
