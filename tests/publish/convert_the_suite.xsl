<!-- Runs each conversion of a published conformance suite, as a vendor could: with an XSLT 3.0 processor and nothing else. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:param name="index" required="yes"/>

  <xsl:template name="xsl:initial-template">
    <xsl:variable name="suite" select="json-doc($index)"/>
    <results>
      <xsl:for-each select="$suite?conversions?*">
        <xsl:variable name="core" select="transform(map{
            'stylesheet-location': string(resolve-uri($suite?profiles(substring-before(?source, '/'))?to-core, $index)),
            'source-node': doc(resolve-uri(?input, $index)),
            'stylesheet-params': map{QName('', 'target'): ?target}})?output"/>
        <xsl:sequence select="transform(map{
            'stylesheet-location': string(resolve-uri($suite?profiles(substring-before(?target, '/'))?from-core, $index)),
            'source-node': $core,
            'stylesheet-params': map{QName('', 'table'): substring-after(?target, '/'), QName('', 'set'): ?set,
                                     QName('', 'map'): ?map, QName('', 'initials'): ?initials}})?output"/>
      </xsl:for-each>
    </results>
  </xsl:template>
</xsl:stylesheet>
