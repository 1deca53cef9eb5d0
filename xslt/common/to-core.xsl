<?xml version="1.0" encoding="UTF-8"?>
<!-- An archive's own catalogue to core. The library reads its columns, since a province's file may have such columns too. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <xsl:import href="../lib/to-core.xsl"/>
</xsl:stylesheet>
