<?xml version="1.0" encoding="UTF-8"?>
<!-- Zhejiang profile XML to core. The library reads every field, by its concept and type in zhejiang.xsd. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:import href="../lib/to-core.xsl"/>
</xsl:stylesheet>
