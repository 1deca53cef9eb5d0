<?xml version="1.0" encoding="UTF-8"?>
<!--
  One table to another in one go: the source's to-core.xsl, and then the target's from-core.xsl. The records and findings
  are those of running the two in turn. It is quicker, since core is never written out, and since neighbouring records
  share the work on their 档号.
-->
<xsl:stylesheet version="3.0" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:m="urn:mulu:xslt">

  <xsl:output method="xml" encoding="UTF-8"/>

  <!-- The target table, such as shandong/item2. -->
  <xsl:param name="to" as="xs:string" required="yes"/>
  <!-- These are described where they are used, in ../lib/. -->
  <xsl:param name="set" as="map(*)" select="map{}"/>
  <xsl:param name="fill" as="map(*)" select="map{}"/>
  <xsl:param name="map" as="map(*)" select="map{}"/>
  <xsl:param name="initials" as="map(*)" select="map{}"/>
  <xsl:param name="code-pattern" as="xs:string" select="''"/>
  <xsl:param name="absent" as="xs:string" select="''"/>
  <xsl:param name="repair" as="xs:boolean" select="true()"/>

  <!-- The profiles whose templates are known to allow runs. See ../lib/runs-to-core.xsl. -->
  <xsl:variable name="m:built-in" select="'zhejiang', 'shaanxi', 'beijing', 'shandong'"/>

  <xsl:template match="/">
    <xsl:variable name="source" select="
        string-join(tokenize(namespace-uri(*), ':')[position() eq 3 or (position() eq 4 and . ne '1')], '@')"/>
    <xsl:variable name="target" select="substring-before($to, '/')"/>
    <xsl:variable name="runs" select="$source = $m:built-in and $target = $m:built-in and $source ne $target and map:size($fill) eq 0"/>
    <xsl:variable name="reading" select="map{'code-pattern': $code-pattern, 'absent': $absent}"/>
    <xsl:variable name="writing" select="
        map{'table': substring-after($to, '/'), 'set': $set, 'fill': $fill, 'map': $map, 'initials': $initials, 'repair': $repair}"/>
    <xsl:if test="not($target)">
      <xsl:sequence select="error(xs:QName('m:table'), 'The parameter &quot;to&quot; must name a table, such as shandong/item2')"/>
    </xsl:if>
    <xsl:sequence select="
        . => m:through($source, 'to-core.xsl', ($reading, map{'target': $to, 'runs': $runs}))
          => m:through($target, 'from-core.xsl', ($reading, $writing))"/>
  </xsl:template>

  <!-- A profile's folder is named with its revision, as in lakeside@2, only where there are several. -->
  <xsl:function name="m:through" as="document-node()">
    <xsl:param name="document" as="document-node()"/>
    <xsl:param name="profile" as="xs:string"/>
    <xsl:param name="name" as="xs:string"/>
    <xsl:param name="parameters" as="map(*)*"/>
    <xsl:variable name="folders" select="if (contains($profile, '@')) then $profile else $profile || '@1', tokenize($profile, '@')[1]"/>
    <xsl:variable name="places" select="$folders ! resolve-uri('../' || . || '/' || $name)"/>
    <xsl:sequence select="
        transform(map{
            'stylesheet-location': string(($places[doc-available(.)], $places[last()])[1]),
            'source-node': $document,
            'stylesheet-params': map:merge(for $each in $parameters, $key in map:keys($each)
                                           return map:entry(QName('', $key), $each($key)))})?output"/>
  </xsl:function>
</xsl:stylesheet>
