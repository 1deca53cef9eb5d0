<?xml version="1.0" encoding="UTF-8"?>
<!--
  Core to the paper catalogue, as HTML for A4: 案卷目录, 卷内目录 or 归档文件目录, by the kind of the records.
  The input is a catalogue of core, or any element with several in it. Beside them, <fonds code="J017" name="…"/>,
  in no namespace, names a fonds whose records do not.
  The forms follow GB/T 9705 and DA/T 22, which are known here only second-hand.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:m="urn:mulu:xslt" xpath-default-namespace="urn:mulu:core:1">

  <xsl:include href="values.xsl"/>
  <xsl:include href="order.xsl"/>
  <xsl:include href="style.xsl"/>

  <xsl:output method="html" html-version="5" encoding="UTF-8" indent="no" include-content-type="no"/>

  <!-- Each form's columns: the heading, what it shows, and its share of the width. -->
  <xsl:variable name="m:forms" as="map(*)" select="
      map{'volume': map{'name': '案卷目录', 'unit': '卷', 'columns': (
            ['序号', 'serial', 5], ['档号', 'reference', 15], ['题名', 'title', 36], ['起止日期', 'dates', 16],
            ['件数', 'item-count', 5], ['页数', 'page-count', 5], ['保管期限', 'retention', 8], ['备注', 'remarks', 10])},
          'item1': map{'name': '卷内目录', 'unit': '件', 'columns': (
            ['顺序号', 'in-volume', 8], ['文号', 'document-numbers', 15], ['责任者', 'creators', 15], ['题名', 'title', 31],
            ['日期', 'date', 12], ['页号', 'page', 8], ['备注', 'remarks', 11])},
          'item2': map{'name': '归档文件目录', 'unit': '件', 'columns': (
            ['序号', 'serial', 5], ['档号', 'reference', 18], ['文号', 'document-numbers', 13], ['责任者', 'creators', 13],
            ['题名', 'title', 26], ['日期', 'date', 8], ['密级', 'security', 5], ['页数', 'page-count', 4], ['备注', 'note', 8])}}"/>

  <xsl:key name="m:fonds-names" match="record/fonds-name" use="m:part(.., 'fonds')"/>

  <xsl:template match="/">
    <xsl:variable name="lists" as="map(*)*" select="
        for $kind in ('volume', 'item1', 'item2')
        return map{'kind': $kind, 'records': //catalogue[tokenize(@kind)[1] eq $kind]/record}[exists(?records)]"/>
    <html lang="zh-Hans">
      <head>
        <meta charset="utf-8"/>
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
        <title>{string-join($lists ! $m:forms(?kind)?name, '、')}</title>
        <style><xsl:call-template name="m:style"/></style>
      </head>
      <body>
        <p class="notice">请用浏览器以 A4 纸打印。表式参照 GB/T 9705 和 DA/T 22 的转述材料，未与标准原文核对，使用前请向接收的档案馆确认。</p>
        <xsl:for-each select="$lists">
          <xsl:variable name="kind" as="xs:string" select="?kind"/>
          <xsl:for-each-group select="?records" group-by="m:booklet(., $kind)">
            <xsl:sort select="current-grouping-key()" collation="{$m:by-codepoint}"/>
            <xsl:call-template name="m:booklet">
              <xsl:with-param name="kind" select="$kind"/>
              <xsl:with-param name="records" select="current-group()"/>
            </xsl:call-template>
          </xsl:for-each-group>
        </xsl:for-each>
      </body>
    </html>
  </xsl:template>

  <!-- The same result as a string, which no system's default encoding can touch. -->
  <xsl:template name="m:markup">
    <xsl:variable name="page"><xsl:apply-templates select="/"/></xsl:variable>
    <xsl:sequence select="
        serialize($page, map{'method': 'html', 'html-version': 5, 'indent': false(), 'include-content-type': false()})"/>
  </xsl:template>

  <!-- A cover, and the lists that are bound behind it. -->
  <xsl:template name="m:booklet">
    <xsl:param name="kind" as="xs:string"/>
    <xsl:param name="records" as="element()+"/>
    <xsl:variable name="form" select="$m:forms($kind)"/>
    <xsl:variable name="facts" select="m:facts($records[1], $kind)"/>
    <xsl:variable name="bare" select="$kind eq 'item1' and m:have-volumes-codes($records)"/>
    <section class="cover {$kind}">
      <xsl:for-each select="m:highest-level($records)">
        <p class="secret">{.}<small>本目录含涉密记录 {count($records[exists(m:secret-levels(.))])} 条</small></p>
      </xsl:for-each>
      <h1>{$form?name}</h1>
      <dl>
        <xsl:for-each select="
            ['全宗名称', m:fonds-name($records[1])], $facts,
            ['数量', count($records) || ' ' || $form?unit]">
          <div><dt>{?1}</dt><dd>{?2}</dd></div>
        </xsl:for-each>
      </dl>
    </section>
    <xsl:for-each-group select="$records" group-by="if ($kind eq 'item1') then m:natural(m:volume-code(., $bare)) else ''">
      <xsl:sort select="current-grouping-key()" collation="{$m:by-codepoint}"/>
      <xsl:call-template name="m:list">
        <xsl:with-param name="kind" select="$kind"/>
        <xsl:with-param name="records" select="current-group()"/>
        <xsl:with-param name="facts" select="if ($kind eq 'item1') then ['档号', m:volume-code(., $bare)] else $facts[?2]"/>
      </xsl:call-template>
    </xsl:for-each-group>
  </xsl:template>

  <!-- One table. Its name and its facts stand in its head, so that every page repeats them. -->
  <xsl:template name="m:list">
    <xsl:param name="kind" as="xs:string"/>
    <xsl:param name="records" as="element()+"/>
    <xsl:param name="facts" as="array(*)*"/>
    <xsl:variable name="columns" select="$m:forms($kind)?columns"/>
    <table class="{$kind}">
      <colgroup><xsl:for-each select="$columns"><col style="width: {?3}%"/></xsl:for-each></colgroup>
      <thead>
        <tr class="heading">
          <td colspan="{count($columns)}">
            <h2>{$m:forms($kind)?name}</h2>
            <p>
              <xsl:for-each select="$facts"><span>{?1}：{?2}</span></xsl:for-each>
              <xsl:for-each select="m:highest-level($records)"><strong>{.}</strong></xsl:for-each>
            </p>
          </td>
        </tr>
        <tr><xsl:for-each select="$columns"><th scope="col">{?1}</th></xsl:for-each></tr>
      </thead>
      <tbody>
        <xsl:for-each select="$records">
          <xsl:sort select="m:order(., $kind)" collation="{$m:by-codepoint}"/>
          <xsl:variable name="record" select="."/>
          <xsl:variable name="position" select="position()"/>
          <xsl:text>&#10;</xsl:text>
          <tr><xsl:for-each select="$columns"><td class="{?2}">{m:printable(m:cell($record, ?2, $position))}</td></xsl:for-each></tr>
        </xsl:for-each>
      </tbody>
    </table>
  </xsl:template>

  <xsl:function name="m:cell" as="xs:string">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="column" as="xs:string"/>
    <xsl:param name="position" as="xs:integer"/>
    <xsl:sequence select="
        if ($column eq 'serial') then string($position)
        else if ($column eq 'in-volume') then (m:part($record, 'item')[.], string($position))[1]
        else if ($column eq 'page')
        then ($record/page/@written[matches(., '[^0-9]')] ! string(), m:part($record, 'page'))[1]
        else if ($column eq 'retention') then m:period($record)
        else if ($column eq 'date') then string($record/date ! m:date(.))
        else if ($column eq 'dates') then string-join(($record/start-date, $record/end-date) ! m:date(.), '—')
        else if ($column eq 'remarks')
        then string-join(($record/security[m:is-secret(.)] ! ('密级：' || m:written(.)), $record/note), '；')
        else if ($column = ('page-count', 'item-count')) then string($record/*[local-name() eq $column][1])
        else string-join($record/*[local-name() eq $column] ! m:written(.), '；')"/>
  </xsl:function>

  <xsl:function name="m:fonds-name" as="xs:string">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        let $stated := root($record)/*/Q{}fonds[@code = m:part-element($record, 'fonds') ! (string(), m:written(.))]
        return string((key('m:fonds-names', m:part($record, 'fonds'), root($record)), $stated/@name)[1])"/>
  </xsl:function>

  <!-- What a cover says of the records behind it. A fact that they lack is left for the pen. -->
  <xsl:function name="m:facts" as="array(*)*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="kind" as="xs:string"/>
    <xsl:sequence select="
        ['全宗号', m:part($record, 'fonds')],
        if ($kind eq 'item2') then (['年度', m:part($record, 'year')], ['保管期限', m:period($record)])
        else ['目录号', string(m:part-element($record, 'inventory') ! m:written(.))]"/>
  </xsl:function>
</xsl:stylesheet>
