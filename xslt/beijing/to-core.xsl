<?xml version="1.0" encoding="UTF-8"?>
<!-- Beijing profile XML to core. The library reads the other fields, by their concepts and types in beijing.xsd. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1"
    xpath-default-namespace="urn:mulu:beijing:1">

  <xsl:import href="../lib/to-core.xsl"/>

  <!-- Only a marriage has two names. Elsewhere the field is one name, whatever it holds. -->
  <xsl:template match="XM[not(ancestor::marriage)] | YZ" mode="m:to-core">
    <names><xsl:sequence select="m:origin(.), m:entries(., .)"/></names>
  </xsl:template>
</xsl:stylesheet>
