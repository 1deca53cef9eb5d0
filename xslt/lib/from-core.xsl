<?xml version="1.0" encoding="UTF-8"?>
<!--
  The frame of every from-core.xsl. It writes each core element into the field of its concept. A profile imports its own
  to-core.xsl and then this, and adds:
    $m:namespace       its namespace, by which its XSD is found
    mode m:from-core   a template for each core element that it treats in a way of its own
  The variables below follow the XSD. A profile overrides those that do not suit it, and may build its 档号 itself, with
  a template for the record in mode m:finish.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:a="urn:mulu:annotations:1" xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt"
    xmlns="urn:mulu:core:1">

  <xsl:include href="put.xsl"/>
  <xsl:include href="fields-from-core.xsl"/>
  <xsl:include href="access.xsl"/>
  <xsl:include href="building.xsl"/>
  <xsl:include href="departments.xsl"/>
  <xsl:include href="same-table.xsl"/>
  <xsl:include href="runs-from-core.xsl"/>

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

  <xsl:variable name="m:profile" as="xs:string?" select="tokenize($m:namespace, ':')[3]"/>
  <xsl:variable name="m:revision" as="xs:string?" select="m:revision-of($m:namespace)"/>
  <xsl:variable name="m:table-name" as="xs:string" select="$m:table"/>
  <xsl:variable name="m:tables" as="map(*)" select="
      map:merge(for $each in $schema/*/xs:element[not($table) or @name eq $table],
                    $fields in string-join(m:fields-in($each)/@name, ' ')[.]
                return map:entry(string($each/@name),
                                 map{'kind': string-join(m:kinds-of($each), ' '), 'fields': $fields, 'declared': true()}))"/>
  <!-- A profile that lists its own $m:tables states the rest itself too. -->
  <xsl:variable name="m:follows-schema" as="xs:boolean" select="exists($m:tables?($m:table)?declared)"/>

  <xsl:variable name="m:reference-field" as="xs:string?" select="($m:reference-code[$m:follows-schema], 'DH')[. = $m:fields][1]"/>
  <xsl:variable name="m:keeps-reference" as="xs:boolean" select="
      $m:follows-schema and $m:reference-code = $m:fields and (empty($m:own-forms) or m:is-true($m:declared-reference/@free))"/>
  <xsl:variable name="m:security-field" as="xs:string" select="(m:codes-of('security'), 'MJ')[1]"/>
  <xsl:variable name="m:mark-fields" as="xs:string*" select="(m:codes-of('access'), m:codes-of('review'))[$m:follows-schema]"/>
  <xsl:variable name="m:access-field" as="xs:string?" select="$m:mark-fields[1]"/>
  <xsl:variable name="m:second-access-field" as="xs:string?" select="$m:mark-fields[2]"/>
  <xsl:variable name="m:open" as="xs:string" select="
      (m:word-for($m:access-field, 'open'),
       $m:facts?($m:access-field)[exists(?if-absent) and exists(?words) and not(?words = '开放')] ! '', '开放')[1]"/>
  <xsl:variable name="m:closed" as="xs:string" select="
      (m:word-for($m:access-field, 'closed'), $m:facts?($m:access-field)?if-absent, '控制')[1]"/>
  <xsl:variable name="m:wide" as="xs:string" select="
      string($schema[$m:follows-schema]/*/xs:annotation/*/a:halfWidth/@symbols)
      ! (if (. eq 'all') then codepoints-to-string((12288, 65281 to 65374)) else .)"/>

  <xsl:variable name="m:kinds" as="xs:string*" select="tokenize(/c:catalogue/@kind)"/>
  <xsl:variable name="m:own-source" as="xs:string" select="
      substring-after(replace(string(/c:catalogue/@source), '@1/', '/')[starts-with(., $m:revision || '/')], '/')"/>
  <xsl:variable name="m:table" as="xs:string" select="
      let $alike := map:keys($m:tables)[tokenize($m:tables?(.)?kind) = $m:kinds][not($table) or . eq $table]
      return if (count($alike) eq 1) then $alike
             else error(xs:QName('m:table'), 'Set the parameter table to one that holds records of kind ' || string-join($m:kinds, ' or '))"/>
  <xsl:variable name="m:fields" as="xs:string+" select="tokenize($m:tables?($m:table)?fields)"/>
  <xsl:variable name="m:places" as="map(*)" select="
      map:merge(($m:fields, tokenize($m:tables?($m:table)?parts), $m:written-parts?codes) ! map:entry(., true()))"/>
  <xsl:variable name="m:same-table" as="xs:boolean" select="$m:own-source eq $m:table"/>
  <!-- Between provinces a 档号 is always taken apart and rebuilt. Elsewhere that is news, and is reported. -->
  <xsl:variable name="m:derives" as="xs:boolean" select="$m:same-table or starts-with(/c:catalogue/@source, 'common/')"/>
  <xsl:variable name="m:recoding" as="xs:boolean" select="map:size($map) gt 0"/>
  <xsl:variable name="m:fills" as="xs:boolean" select="map:size($fill) gt 0"/>
  <xsl:variable name="m:plain" as="xs:boolean" select="not($m:recoding or $trace)"/>
  <xsl:variable name="m:narrows" as="xs:boolean" select="$repair and $m:wide"/>
  <xsl:variable name="m:narrow" as="xs:string" select="normalize-unicode($m:wide, 'NFKC')"/>
  <xsl:variable name="m:narrowed-fields" as="xs:string*" select="$m:fields[not(m:about(m:declared-field(.))/@symbols eq 'kept')]"/>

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
      <xsl:for-each-group select="$m:records" group-starting-with="*[not(@continues)]">
        <xsl:call-template name="m:run-rows">
          <xsl:with-param name="run" select="current-group()"/>
          <xsl:with-param name="as-xml" select="true()"/>
        </xsl:call-template>
      </xsl:for-each-group>
      <xsl:text>&#10;</xsl:text>
    </xsl:element>
  </xsl:template>

  <xsl:function name="m:record" as="node()+">
    <xsl:param name="result" as="item()+"/>
    <xsl:variable name="fields" as="map(*)" select="head($result)"/>
    <xsl:text>&#10;</xsl:text>
    <xsl:element name="record" namespace="{$m:namespace}">
      <xsl:for-each select="$m:fields[map:get($fields, .)]">
        <xsl:element name="{.}" namespace="{$m:namespace}">{map:get($fields, .)}</xsl:element>
      </xsl:for-each>
      <xsl:call-template name="m:report"><xsl:with-param name="findings" select="tail($result)"/></xsl:call-template>
    </xsl:element>
  </xsl:function>

  <!--
    The same result as one string, which crosses into another language far quicker than XML. The caller picks three
    characters that its data lacks. The first parts records, the second codes, values and findings, the third their pieces.
    In a run, a row with "=" as a fourth part is no record: it holds what the following rows with "+" have in common.
  -->
  <xsl:param name="separators" as="xs:string" select="'&#xFDD0;&#xFDD1;&#xFDD2;'"/>
  <xsl:variable name="m:between-thirds" as="xs:string" select="substring($separators, 2, 1)"/>
  <xsl:variable name="m:between-pieces" as="xs:string" select="substring($separators, 3, 1)"/>
  <xsl:template name="m:rows">
    <xsl:variable name="rows" as="xs:string*">
      <xsl:for-each-group select="$m:records" group-starting-with="*[not(@continues)]">
        <xsl:call-template name="m:run-rows"><xsl:with-param name="run" select="current-group()"/></xsl:call-template>
      </xsl:for-each-group>
    </xsl:variable>
    <xsl:sequence select="string-join((string-join($m:fields, $m:between-pieces), $rows), substring($separators, 1, 1))"/>
  </xsl:template>

  <xsl:function name="m:row" as="xs:string">
    <xsl:param name="result" as="item()+"/>
    <xsl:variable name="fields" as="map(*)" select="head($result)"/>
    <xsl:sequence select="
        string-join((map:keys($fields), $m:between-thirds, $fields?*, $m:between-thirds, tail($result)), $m:between-pieces)"/>
  </xsl:function>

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
    <xsl:sequence select="if ($m:same-table and m:keeps-spellings($record)) then m:in-own-table($record) else m:translated($record)"/>
  </xsl:function>

  <xsl:function name="m:translated" as="item()+">
    <xsl:param name="record" as="element()"/>
    <xsl:variable name="made" as="item()*"><xsl:apply-templates select="$record/*" mode="m:from-core"/></xsl:variable>
    <xsl:sequence select="m:completed($record, $made, false())"/>
  </xsl:function>

  <!--
    Adds what the user supplies, the access mark and the 档号 to what the templates made. A record that is marked "alone"
    is a single field, and gets none of them. See core.xsd.
  -->
  <xsl:function name="m:completed" as="item()+">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="made" as="item()*"/>
    <xsl:param name="as-written" as="xs:boolean"/>
    <xsl:variable name="known" as="map(*)" select="m:gathered($made[not(. instance of array(*))])"/>
    <xsl:variable name="given" as="map(*)" select="if ($record/@alone) then map{} else if ($m:fills) then m:given($record) else $set"/>
    <xsl:variable name="filled" as="item()*" select="
        if (map:size($given)) then m:filled($record, $known, $given, $as-written) else ()"/>
    <xsl:variable name="fields" as="map(*)" select="if (empty($filled)) then $known else m:updated($known, $filled)"/>
    <xsl:variable name="decided" as="item()*">
      <xsl:if test="not($record/@alone)">
        <xsl:sequence select="m:guarded($record, $known, $fields, $given)"/>
        <xsl:if test="not($as-written)">
          <xsl:apply-templates select="$record" mode="m:finish">
            <xsl:with-param name="f" select="$fields"/>
            <xsl:with-param name="given" select="$given"/>
          </xsl:apply-templates>
        </xsl:if>
      </xsl:if>
    </xsl:variable>
    <xsl:variable name="final" as="map(*)" select="m:updated($fields, $decided)"/>
    <xsl:variable name="narrowed" as="item()*" select="
        if ($m:narrows and not($as-written) and m:has-wide(string-join($final?*))) then m:narrowed($final) else ()"/>
    <xsl:sequence select="
        if (empty($narrowed)) then $final else m:updated($final, $narrowed),
        $record/processing-instruction(mulu) ! parse-json(.),
        ($made, $filled, $decided, $narrowed)[. instance of array(*)]"/>
  </xsl:function>

  <!-- A 档号 is supplied only where it would be kept, and the source has none of its own. -->
  <xsl:function name="m:filled" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="known" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:param name="as-written" as="xs:boolean"/>
    <xsl:sequence select="
        map:keys($given)[map:contains($m:places, .) and not(map:contains($known, .)) and $given?(.) ne '']
                        [not(. = ($m:access-field, $m:second-access-field))]
                        [if ($as-written) then . = $m:fields
                         else not(. = $m:reference-field)
                              or ($m:keeps-reference and not($record/c:reference[@from or not($m:derives)]))]
        ! m:supplied(., $given?(.))"/>
  </xsl:function>

  <xsl:function name="m:has-wide" as="xs:boolean">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="matches($text, '[&#x3000;！-～]') and translate($text, $m:wide, '') ne $text"/>
  </xsl:function>

  <xsl:function name="m:narrowed" as="item()*">
    <xsl:param name="fields" as="map(*)"/>
    <xsl:sequence select="
        for $code in $m:narrowed-fields, $wide in $fields?($code), $narrow in translate($wide, $m:wide, $m:narrow)
        return if ($narrow eq $wide) then () else (map:entry($code, $narrow), ['repair.width', $code, $wide, $narrow])"/>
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

  <xsl:template match="c:reference" mode="m:from-core">
    <xsl:variable name="record" select=".."/>
    <xsl:sequence select="* ! m:reference-part(.)"/>
    <xsl:sequence select="
        if ($m:keeps-reference) then ()
        else if (empty(*)) then m:reference-loss(.)
        else if (not($trace and @from)) then ()
        else if ($m:reference-field) then m:traced($m:reference-field, .)
        else *[m:namesake(., $record)] ! ['trace', string(@from), '', local-name()]"/>
  </xsl:template>

  <!-- A part that also has a column travels with that column. If the target needs it, the two must agree. -->
  <xsl:function name="m:reference-part" as="item()*">
    <xsl:param name="part" as="element()"/>
    <xsl:variable name="name" select="node-name($part)"/>
    <xsl:variable name="column" select="$part/../../*[node-name() eq $name][1]"/>
    <xsl:choose>
      <xsl:when test="empty($column)"><xsl:sequence select="m:lone-part($part)"/></xsl:when>
      <xsl:when test="string($column) eq string($part) and not($part/self::c:volume or $part/self::c:department)"/>
      <xsl:when test="m:contradicts($column, $part) or ($m:recoding and m:recodes-against($column, $part))">
        <xsl:variable name="placed" as="item()*"><xsl:apply-templates select="$column" mode="m:from-core"/></xsl:variable>
        <xsl:if test="exists($placed[not(. instance of array(*))])">
          <xsl:sequence select="['map.conflict', string($column/@from), m:written($column), m:written($part/..)]"/>
        </xsl:if>
      </xsl:when>
      <!-- A department's number cannot be compared with its name, and is lost. -->
      <xsl:when test="$part/self::c:department[m:is-number(.)] and not($m:keeps-reference or m:is-number($column))">
        <xsl:sequence select="m:reference-loss($part/..)"/>
      </xsl:when>
      <!-- A period that could not be read contradicts nothing. It is lost, unless it is a spelling of the column's. -->
      <xsl:when test="$part/self::c:retention eq 'unread'
                      and not($m:keeps-reference or $m:retention-digits?(string($column)) = $part/@written)">
        <xsl:sequence select="m:reference-loss($part/..)"/>
      </xsl:when>
    </xsl:choose>
  </xsl:function>

  <!-- Whether the user's map makes an unread period another than the one that the 档号 gives. -->
  <xsl:function name="m:recodes-against" as="xs:boolean">
    <xsl:param name="column" as="element()"/>
    <xsl:param name="part" as="element()"/>
    <xsl:sequence select="
        $column/self::c:retention = 'unread' and $part ne 'unread'
        and (some $code in m:codes-of('retention'), $new in m:recoded($code, $column)
             satisfies $m:retentions?($new) != string($part) and not(m:recoded($code, $part) = $new))"/>
  </xsl:function>

  <!-- A part with no column stands in for one. A period that could not be read gives way to one that the user supplies. -->
  <xsl:function name="m:lone-part" as="item()*">
    <xsl:param name="part" as="element()"/>
    <xsl:variable name="record" select="$part/../.."/>
    <xsl:choose>
      <xsl:when test="$part/@none or ($part/self::c:volume-part and $record/c:volume)"/>
      <xsl:when test="$part/self::c:retention eq 'unread' and m:given($record)?(m:codes-of('retention'))[.][1]">
        <xsl:sequence select="$part/..[not($m:keeps-reference)] ! m:reference-loss(.)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="placed" as="item()*"><xsl:apply-templates select="$part" mode="m:from-core"/></xsl:variable>
        <xsl:sequence select="$placed"/>
        <xsl:if test="$m:derives">
          <xsl:sequence select="
              for $entry in $placed[not(. instance of array(*))], $code in map:keys($entry)[. = $m:fields]
              return m:from-reference($code, $entry($code))"/>
        </xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:template match="c:access | c:review" mode="m:from-core">
    <xsl:if test="empty($m:access-field)"><xsl:sequence select="m:dropped(.)"/></xsl:if>
  </xsl:template>
</xsl:stylesheet>
