<?xml version="1.0" encoding="UTF-8"?>
<!-- Shaanxi profile XML to core. The library reads every field, by its concept and type in shaanxi.xsd. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:import href="../lib/to-core.xsl"/>
</xsl:stylesheet>
