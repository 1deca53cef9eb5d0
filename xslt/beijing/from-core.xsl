<?xml version="1.0" encoding="UTF-8"?>
<!-- Core to Beijing profile XML. The library writes the other fields, by their concepts and types. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <xsl:import href="to-core.xsl"/>
  <xsl:import href="../lib/from-core.xsl"/>

  <xsl:variable name="m:namespace" select="'urn:mulu:beijing:1'"/>

  <!-- 4.3.2.4 counts microform and electronic numbers as copies. Several are joined with a semicolon. -->
  <xsl:template match="c:copies | c:microform | c:electronic-id" mode="m:from-core">
    <xsl:sequence select="m:put(('DAFZH', 'DAFZ'), .)"/>
  </xsl:template>

  <!-- 4.3.2.1 to 4.3.2.3: for items filed singly, AJH is the box and YH the item. -->
  <xsl:variable name="m:singly" as="xs:boolean" select="deep-equal($m:kinds, 'item2')"/>
  <xsl:template match="c:volume[$m:singly and ancestor::c:record/c:box] | c:page[$m:singly]" mode="m:from-core">
    <xsl:sequence select="m:dropped(.)"/>
  </xsl:template>
  <xsl:template match="c:box[$m:singly]" mode="m:from-core">
    <xsl:sequence select="m:put-number('AJH', .)"/>
  </xsl:template>
  <xsl:template match="c:item[$m:singly]" mode="m:from-core">
    <xsl:sequence select="m:put-number('YH', .)"/>
  </xsl:template>
  <!-- 4.3.2.3: in a volume too, an item with no page may go by its number. -->
  <xsl:template match="c:record/c:item[$m:table eq 'item' and not($m:singly or ../c:page or ../c:reference/c:page
                                                                   or m:given(..)?YH)]" mode="m:from-core">
    <xsl:sequence select="m:put-number('YH', .)"/>
  </xsl:template>

  <!-- 4.8.2.9: the caption also tells the time, the persons and the place. -->
  <xsl:template match="(c:caption | c:date | c:persons | c:place)[$m:table eq 'photo']" mode="m:from-core" priority="1">
    <xsl:variable name="told" select="../c:caption, ../c:date, ../c:persons, ../c:place"/>
    <xsl:variable name="text" select="
        string-join($told ! (if (self::c:date) then m:bracketed(.) else if (c:entry) then m:joined(., ';') else string()), ';')"/>
    <xsl:sequence select="
        if (. is $told[1]) then m:put('WZSM', ., $text, not(self::c:caption))
        else (m:loss('loss.approximated', .), m:traced('WZSM', .))"/>
  </xsl:template>

  <!-- Each group numbers its photographs anew. So that two do not merge, a group is the album unless one is known. -->
  <xsl:template match="c:group[$m:table eq 'photo']" mode="m:from-core">
    <xsl:variable name="record" select="ancestor::c:record"/>
    <xsl:variable name="album" select="m:codes-of('album')"/>
    <xsl:sequence select="
        if ($record//c:album or m:given($record)?($album)) then m:dropped(.) else m:put($album, ., m:padded(., 2), true())"/>
  </xsl:template>
</xsl:stylesheet>
