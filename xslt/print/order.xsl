<?xml version="1.0" encoding="UTF-8"?>
<!-- Which records are bound together, and their order. Each key is a string that sorts by its code points. -->
<xsl:stylesheet version="3.0" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:m="urn:mulu:xslt" xpath-default-namespace="urn:mulu:core:1">

  <xsl:variable name="m:by-codepoint" as="xs:string" select="'http://www.w3.org/2005/xpath-functions/collation/codepoint'"/>

  <!-- With every number at one width, so that 9 comes before 10, and 009 is 9. Volume 3 comes before 3(2). -->
  <xsl:function name="m:natural" as="xs:string">
    <xsl:param name="code" as="xs:string"/>
    <xsl:sequence select="
        upper-case(normalize-space($code)) => replace('([0-9]+)', '000000000$1') => replace('0*([0-9]{9,})', '$1')"/>
  </xsl:function>

  <!-- Items filed singly have a cover for each fonds, year and period, and all others for each fonds and inventory. -->
  <xsl:function name="m:booklet" as="xs:string">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="kind" as="xs:string"/>
    <xsl:sequence select="
        m:natural(string-join(
            (m:part($record, 'fonds'),
             if ($kind ne 'item2') then m:part($record, 'inventory')
             else (m:part($record, 'year'),
                   let $period := m:period($record) return (index-of($m:periods?word, $period), '~' || $period)[1])), ' '))"/>
  </xsl:function>

  <!-- Within a list. A 档号 that was read into parts goes by those, so that its spelling makes no difference. -->
  <xsl:function name="m:order" as="xs:string">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="kind" as="xs:string"/>
    <xsl:sequence select="
        let $code := $record/reference
        return m:natural(string-join(
            (if ($kind eq 'item2' and $code/item) then ($code/(other, department) ! m:written(.), $code/item)
             else $code/@written,
             $record/item, $record/page), ' '))"/>
  </xsl:function>

  <!-- Whether the items bear the 档号 of their volumes, with no number of their own: most then share it with another. -->
  <xsl:function name="m:have-volumes-codes" as="xs:boolean">
    <xsl:param name="records" as="element()*"/>
    <xsl:sequence select="
        let $codes := $records/reference/@written return count(distinct-values($codes)) * 4 le count($codes) * 3"/>
  </xsl:function>

  <!-- An item's 档号 less its own number. For a code in no known form, $bare says that it has none. -->
  <xsl:function name="m:volume-code" as="xs:string">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="bare" as="xs:boolean"/>
    <xsl:sequence select="
        let $code := $record/reference, $text := string($code/@written)
        return if (if ($code/*) then empty($code/(page, item)) else $bare) then $text
               else replace($text, '[\-./_·]?[0-9]+$', '')"/>
  </xsl:function>
</xsl:stylesheet>
