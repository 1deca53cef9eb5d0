<?xml version="1.0" encoding="UTF-8"?>
<!--
  The frame of every from-core.xsl. A profile imports its own to-core.xsl and then this, and adds:
    $m:namespace, $m:tables   its namespace, and for each table the kind, fields and column-less parts of the 档号
    mode m:from-core          one template for each core element that it has a place for
    mode m:finish             a template for the record, which builds the 档号 from the fields
  It overrides the defaults below where they do not suit it.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt"
    xmlns="urn:mulu:core:1">

  <xsl:include href="put.xsl"/>
  <xsl:include href="access.xsl"/>

  <!-- The target table. Needed only where the source serves as two kinds. -->
  <xsl:param name="table" as="xs:string" select="''"/>
  <!-- Values for fields that the source leaves unknown: map{'JS': '1'}. -->
  <xsl:param name="set" as="map(*)" select="map{}"/>
  <!-- The same record by record, keyed on the record's id or its 档号: map{'J017-002-015': map{'JS': '12'}}. -->
  <xsl:param name="fill" as="map(*)" select="map{}"/>
  <!-- Recodings by target field: map{'QZH': map{'J017': '0017'}}. -->
  <xsl:param name="map" as="map(*)" select="map{}"/>
  <!-- Pinyin initials of department names: map{'办公室': 'BGS'}. -->
  <xsl:param name="initials" as="map(*)" select="map{}"/>
  <!-- Whether full-width symbols become half-width where the target's standard wants that. -->
  <xsl:param name="repair" as="xs:boolean" select="true()"/>
  <!-- Whether to report where each value goes, and which name each department code stands for. -->
  <xsl:param name="trace" as="xs:boolean" select="false()"/>
  <xsl:param name="claims" as="xs:boolean" select="false()"/>
  <!-- Whether each record is a single field, to be mapped with no 档号 or access mark added. See core.xsd. -->
  <xsl:param name="alone" as="xs:boolean" select="false()"/>

  <xsl:variable name="m:reference-field" as="xs:string?" select="m:code('DH')"/>
  <xsl:variable name="m:keeps-reference" as="xs:boolean" select="false()"/>
  <xsl:variable name="m:security-field" as="xs:string" select="'MJ'"/>
  <xsl:variable name="m:access-field" as="xs:string?" select="()"/>
  <xsl:variable name="m:second-access-field" as="xs:string?" select="()"/>
  <xsl:variable name="m:open" as="xs:string" select="'开放'"/>
  <xsl:variable name="m:closed" as="xs:string" select="'控制'"/>
  <xsl:variable name="m:wide" as="xs:string" select="''"/>

  <xsl:variable name="m:kinds" as="xs:string*" select="tokenize(/c:catalogue/@kind)"/>
  <xsl:variable name="m:own-source" as="xs:string" select="
      substring-after(/c:catalogue/@source, tokenize($m:namespace, ':')[3] || '/')"/>
  <xsl:variable name="m:table" as="xs:string" select="
      let $alike := map:keys($m:tables)[tokenize($m:tables?(.)?kind) = $m:kinds][not($table) or . eq $table]
      return if (count($alike) eq 1) then $alike
             else error(xs:QName('m:table'), 'Set the parameter table to one that holds records of kind ' || string-join($m:kinds, ' or '))"/>
  <xsl:variable name="m:fields" as="xs:string+" select="tokenize($m:tables?($m:table)?fields)"/>
  <xsl:variable name="m:places" as="map(*)" select="
      map:merge(($m:fields, tokenize($m:tables?($m:table)?parts)) ! map:entry(., true()))"/>
  <xsl:variable name="m:same-table" as="xs:boolean" select="$m:own-source eq $m:table"/>
  <xsl:variable name="m:recoding" as="xs:boolean" select="map:size($map) gt 0"/>
  <xsl:variable name="m:plain" as="xs:boolean" select="not($m:recoding or $trace)"/>
  <xsl:variable name="m:narrows" as="xs:boolean" select="$repair and $m:wide"/>
  <xsl:variable name="m:narrow" as="xs:string" select="normalize-unicode($m:wide, 'NFKC')"/>

  <!-- Where one table serves both ways of filing and the target files singly, volume means box and page means item. -->
  <xsl:variable name="m:records" as="element()*">
    <xsl:choose>
      <xsl:when test="count($m:kinds) gt 1 and $m:tables?($m:table)?kind eq 'item2'">
        <xsl:apply-templates select="/c:catalogue/c:record" mode="m:filed-singly"/>
      </xsl:when>
      <xsl:otherwise><xsl:sequence select="/c:catalogue/c:record"/></xsl:otherwise>
    </xsl:choose>
  </xsl:variable>
  <xsl:mode name="m:filed-singly" on-no-match="shallow-copy"/>
  <xsl:template match="c:volume" mode="m:filed-singly"><box><xsl:copy-of select="@*, node()"/></box></xsl:template>
  <xsl:template match="c:page" mode="m:filed-singly"><item><xsl:copy-of select="@*, node()"/></item></xsl:template>

  <xsl:template match="/c:catalogue">
    <xsl:element name="{$m:table}" namespace="{$m:namespace}">
      <xsl:for-each select="$m:records">
        <xsl:variable name="result" select="m:mapped(.)"/>
        <xsl:text>&#10;</xsl:text>
        <xsl:element name="record" namespace="{$m:namespace}">
          <xsl:for-each select="$m:fields[head($result)?(.)]">
            <xsl:element name="{.}" namespace="{$m:namespace}">{head($result)?(.)}</xsl:element>
          </xsl:for-each>
          <xsl:call-template name="m:report"><xsl:with-param name="findings" select="tail($result)"/></xsl:call-template>
        </xsl:element>
      </xsl:for-each>
      <xsl:text>&#10;</xsl:text>
    </xsl:element>
  </xsl:template>

  <!--
    The same result as one string, which crosses into another language far quicker than XML. The caller picks three
    characters that its data lacks. The first parts records, the second codes, values and findings, the third their pieces.
  -->
  <xsl:param name="separators" as="xs:string" select="'&#xFDD0;&#xFDD1;&#xFDD2;'"/>
  <xsl:template name="m:rows">
    <xsl:variable name="between" select="string-to-codepoints($separators) ! codepoints-to-string(.)"/>
    <xsl:sequence select="
        string-join((string-join($m:fields, $between[3]),
                     for $record in $m:records
                     return let $result := m:mapped($record), $fields := head($result)
                            return string-join((map:keys($fields), $between[2], $fields?*, $between[2], tail($result) ! ?*),
                                               $between[3])),
                    $between[1])"/>
  </xsl:template>

  <!-- Values that several templates put into one field are joined. -->
  <xsl:function name="m:gathered" as="map(*)">
    <xsl:param name="entries" as="item()*"/>
    <xsl:sequence select="
        let $fields := map:merge($entries)
        return if (map:size($fields) eq count($entries)) then $fields
               else map:merge(for $code in map:keys($fields) return map:entry($code, string-join($entries ! ?($code), ';')))"/>
  </xsl:function>

  <!-- One record of the target: a map of its fields, and then its findings. -->
  <xsl:function name="m:mapped" as="item()+">
    <xsl:param name="record" as="element()"/>
    <xsl:variable name="as-written" as="xs:boolean" select="$m:same-table and m:unedited($record)"/>
    <xsl:variable name="made" as="item()*">
      <xsl:choose>
        <xsl:when test="$as-written"><xsl:sequence select="m:as-written($record)"/></xsl:when>
        <xsl:otherwise><xsl:apply-templates select="$record/*" mode="m:from-core"/></xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:variable name="known" select="m:gathered($made[not(. instance of array(*))])"/>
    <xsl:variable name="given" select="m:given($record)"/>
    <xsl:variable name="filled" select="
        map:keys($given)[map:contains($m:places, .) and not(map:contains($known, .)) and $given?(.) ne '']
                        [not(. = ($m:access-field, $m:second-access-field))]
                        [if ($as-written) then . = $m:fields else $m:keeps-reference or not(. = $m:reference-field)]
        ! m:supplied(., $given?(.))"/>
    <xsl:variable name="fields" select="if (empty($filled)) then $known else m:updated($known, $filled)"/>
    <xsl:variable name="decided" as="item()*">
      <xsl:if test="not($alone) and $m:access-field and not(map:contains($known, string($m:access-field)))">
        <xsl:sequence select="m:access-fields($record, $fields, $given)"/>
      </xsl:if>
      <xsl:if test="not($alone or $as-written)">
        <xsl:apply-templates select="$record" mode="m:finish">
          <xsl:with-param name="f" select="$fields"/>
          <xsl:with-param name="given" select="$given"/>
        </xsl:apply-templates>
      </xsl:if>
    </xsl:variable>
    <xsl:variable name="final" select="m:updated($fields, $decided)"/>
    <xsl:variable name="narrowed" select="
        if ($m:narrows and not($as-written) and matches(string-join($final?*), '[&#x3000;！-～]'))
        then for $code in $m:fields, $wide in $final?($code), $narrow in translate($wide, $m:wide, $m:narrow)
             return if ($narrow eq $wide) then () else (map:entry($code, $narrow), ['repair.width', $code, $wide, $narrow])
        else ()"/>
    <xsl:sequence select="
        if (empty($narrowed)) then $final else m:updated($final, $narrowed),
        $record/processing-instruction(mulu) ! parse-json(.),
        ($made, $filled, $decided, $narrowed)[. instance of array(*)]"/>
  </xsl:function>

  <xsl:function name="m:given" as="map(*)">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        if (map:size($fill) eq 0) then $set
        else map:merge(($fill?(string(($record/@id, $record/c:reference/@written)[1])), $set))"/>
  </xsl:function>

  <xsl:function name="m:updated" as="map(*)">
    <xsl:param name="fields" as="map(*)"/>
    <xsl:param name="changes" as="item()*"/>
    <xsl:sequence select="map:merge(($changes[not(. instance of array(*))], $fields))"/>
  </xsl:function>

  <!-- Back in its own table a record keeps its spellings, provided that they still read as what it now says. -->
  <xsl:function name="m:unedited" as="xs:boolean">
    <xsl:param name="record" as="element()"/>
    <xsl:variable name="written" as="map(*)" select="map:merge($record/*[@from] ! map:entry(string(@from), m:written(.)))"/>
    <xsl:variable name="original">
      <xsl:element name="{$m:table}" namespace="{$m:namespace}">
        <xsl:element name="record" namespace="{$m:namespace}">
          <xsl:for-each select="$m:fields[$written?(.)]">
            <xsl:element name="{.}" namespace="{$m:namespace}">{$written?(.)}</xsl:element>
          </xsl:for-each>
        </xsl:element>
      </xsl:element>
    </xsl:variable>
    <xsl:variable name="reread" as="element()">
      <xsl:for-each select="$original/*/*"><xsl:call-template name="m:core-record"/></xsl:for-each>
    </xsl:variable>
    <xsl:sequence select="
        (every $element in $record/*[not(@pattern)] satisfies
           some $again in $reread/*[local-name() eq local-name($element)] satisfies deep-equal($element, $again))
        and not($m:recoding
                and (some $element in $record/(*, c:reference/*), $code in map:keys($map)
                     satisfies exists(m:recoded($code, $element))))"/>
  </xsl:function>

  <xsl:function name="m:as-written" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        for $code in distinct-values($record/*/@from ! string(.))
        return $record/*[@from eq $code][1] ! (map:entry($code, m:written(.)), m:traced($code, .))"/>
  </xsl:function>

  <!-- The catch-all: an element that no template takes is reported, so it cannot vanish. -->
  <xsl:template match="*" mode="m:from-core"><xsl:sequence select="m:dropped(.)"/></xsl:template>
  <xsl:template match="*" mode="m:finish"/>

  <!-- A part that also has a column travels with that column. If the target needs it, the two must agree. -->
  <xsl:template match="c:reference" mode="m:from-core">
    <xsl:variable name="record" select=".."/>
    <xsl:for-each select="*">
      <xsl:variable name="column" select="m:namesake(., $record)"/>
      <xsl:choose>
        <xsl:when test="empty($column)">
          <xsl:apply-templates select=".[not(@none or (self::c:volume-part and $record/c:volume))]" mode="#current"/>
        </xsl:when>
        <xsl:when test="m:contradicts($column, .)">
          <xsl:variable name="placed" as="item()*"><xsl:apply-templates select="$column" mode="#current"/></xsl:variable>
          <xsl:if test="exists($placed[not(. instance of array(*))])">
            <xsl:sequence select="['map.conflict', string($column/@from), m:written($column), m:written(..)]"/>
          </xsl:if>
        </xsl:when>
      </xsl:choose>
    </xsl:for-each>
    <xsl:sequence select="
        if ($m:keeps-reference) then ()
        else if (empty(*)) then m:reference-loss(.)
        else if (not($trace and @from)) then ()
        else if ($m:reference-field) then m:traced($m:reference-field, .)
        else *[m:namesake(., $record)] ! ['trace', string(@from), '', local-name()]"/>
  </xsl:template>

  <xsl:template match="c:access | c:review" mode="m:from-core">
    <xsl:if test="empty($m:access-field)"><xsl:sequence select="m:dropped(.)"/></xsl:if>
  </xsl:template>
</xsl:stylesheet>
