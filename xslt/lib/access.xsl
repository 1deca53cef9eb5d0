<?xml version="1.0" encoding="UTF-8"?>
<!--
  Security levels and access marks. These are decided here, once, for every profile:
  no closed or secret record comes out open, and no level is lowered, whatever the parameters say.
  A record is open only if something says so, and nothing about it says otherwise.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
    xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">

  <!-- Every way to supply "open". What the field's own words mean comes before what they usually do. -->
  <xsl:variable name="m:opening" as="xs:string+" select="
      $m:open, $m:open-words[not(m:means($m:access-field, .) ne 'open')],
      $m:facts?($m:access-field)?words[m:means($m:access-field, .) eq 'open']"/>

  <!-- With no $word, the level is written as the source has it. A word for "no level" leaves the field empty. -->
  <xsl:function name="m:put-security" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="level" as="element()"/>
    <xsl:param name="word" as="xs:string?"/>
    <xsl:sequence select="
        if ($m:plain and $word and $word eq string($level/@written) and $level ne 'none' and map:contains($m:places, $code))
        then map:entry($code, $word)
        else m:respelled-security($code, $level, $word)"/>
  </xsl:function>

  <xsl:function name="m:respelled-security" as="item()*">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="level" as="element()"/>
    <xsl:param name="word" as="xs:string?"/>
    <xsl:sequence select="
        let $new := if ($m:recoding) then m:recoded($code, $level) else (),
            $lowers := exists($new) and $level ne 'none' and map:contains($m:security-ranks, string($level))
                       and ($new eq '' or not($m:security-ranks?(m:own-level($new)) >= $m:security-ranks?(string($level)))),
            $value := ($word, m:written($level))[1]
        return if (exists($new) and not($lowers) and m:code($code)) then m:supplied($code, $new)
               else if ($level eq 'none' and not($m:same-table))
               then (m:code($code) ! map:entry(., ''), ['loss.dropped', string($level/@from), m:written($level), ''])
               else if (empty(m:code($code)) or $value eq '') then m:dropped($level)
               else (map:entry($code, $value), m:traced($code, $level),
                     if ($lowers) then ['security.kept', string($level/@from), m:written($level), $new] else (),
                     if ($value ne m:written($level) and $level/@written) then m:loss('loss.approximated', $level) else ())"/>
  </xsl:function>

  <!-- The level that a value of the target's field names, by the field's own words first. -->
  <xsl:function name="m:own-level" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="(m:means($m:security-field, $text), m:level($text))[1]"/>
  </xsl:function>

  <xsl:function name="m:security-word" as="xs:string?">
    <xsl:param name="level" as="element()?"/>
    <xsl:sequence select="$m:security-words?(string($level))"/>
  </xsl:function>

  <!-- An unread level is judged by what the user's map makes of it, even where the target has no field for it. -->
  <xsl:function name="m:judged-level" as="xs:string">
    <xsl:param name="level" as="element()"/>
    <xsl:sequence select="
        if ($level ne 'unread') then string($level)
        else (m:recoded($m:security-field, $level) ! m:own-level(.),
              m:level((m:recoded(string($level/@from), $level), m:written($level))[1]))[1]"/>
  </xsl:function>

  <!-- A map may explain an unread mark, or close an open one. It cannot open a closed one. -->
  <xsl:function name="m:mark-state" as="xs:string">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="mark" as="element()"/>
    <xsl:sequence select="
        let $new := if ($m:recoding) then m:recoded($code, $mark) else ()
        return if (empty($new) or $mark eq 'closed') then string($mark) else m:access-state($new, $m:opening)"/>
  </xsl:function>

  <!-- The values supplied for this record alone. Unlike those for all records, they may close it or raise its level. -->
  <xsl:function name="m:own-supplies" as="map(*)?">
    <xsl:param name="record" as="element()"/>
    <xsl:sequence select="
        if (map:size($fill) eq 0) then () else $fill?(string(($record/@id, $record/c:reference/@written)[1]))"/>
  </xsl:function>

  <!-- The codes under which the given values ask for a closed record. -->
  <xsl:function name="m:closing" as="xs:string*">
    <xsl:param name="values" as="map(*)?"/>
    <xsl:sequence select="
        for $code in ($m:access-field, $m:second-access-field), $mark in $values?($code)
        return $code[(m:means($code, $mark), m:access-state($mark, ($m:opening, '')))[1] = ('closed', 'unread')],
        $m:security-field[exists($values?(.))][m:is-secret(m:own-level($values?(.)))]"/>
  </xsl:function>

  <!--
    The one way in: a record's level and marks as the target is to have them, with their findings.
    $known are the fields that the source gave, which hold the access field only where a record is back in its own table.
  -->
  <xsl:function name="m:guarded" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="known" as="map(*)"/>
    <xsl:param name="fields" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:variable name="own-mark" select="$m:access-field ! $known?(.)"/>
    <xsl:choose>
      <xsl:when test="empty($record/c:cautions) and empty($m:unheeded) and map:size($fill) eq 0">
        <xsl:if test="$m:access-field and empty($own-mark)">
          <xsl:sequence select="m:access-fields($record, $fields, $given)"/>
        </xsl:if>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="supplies" select="m:own-supplies($record)"/>
        <xsl:variable name="raised" select="$supplies?($m:security-field) ! m:raised($record, $fields, .)"/>
        <xsl:variable name="cautions" select="$record/c:cautions/c:caution"/>
        <!--
          Its own mark stands, unless what speaks against it would be lost: any margin, a field that core had no place
          for, and for a blank a column too.
        -->
        <xsl:variable name="lost" select="
            $cautions[@in eq 'margin' or (if (@in eq 'field') then not($fresh or @from = $record/*/@from) else $own-mark = '')]"/>
        <xsl:variable name="keeps-mark" select="
            exists($own-mark) and (not($own-mark = $m:opening) or empty((m:closing($supplies), $lost)))"/>
        <xsl:sequence select="$raised"/>
        <xsl:choose>
          <xsl:when test="$m:access-field and not($keeps-mark)">
            <xsl:sequence select="m:access-fields($record, m:updated($fields, $raised), $given)"/>
          </xsl:when>
          <xsl:when test="empty($own-mark)">
            <xsl:sequence select="$cautions[@in ne 'file'] ! m:caution('access.unmarked', .)"/>
          </xsl:when>
          <xsl:when test="$own-mark = $m:opening">
            <xsl:sequence select="$cautions[@in ne 'file'] ! m:caution('access.doubtful', .), $m:unheeded"/>
          </xsl:when>
        </xsl:choose>
        <xsl:if test="empty($m:access-field) and not(m:is-secret(m:own-level(string(m:updated($fields, $raised)?($m:security-field)))))">
          <xsl:sequence select="$m:unheeded"/>
        </xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:template match="c:cautions" mode="m:from-core"/>

  <xsl:function name="m:caution" as="array(*)">
    <xsl:param name="rule" as="xs:string"/>
    <xsl:param name="caution" as="element()"/>
    <xsl:sequence select="[$rule, string($caution/@from), string($caution[not(@blank)]), string($caution/@in)]"/>
  </xsl:function>

  <!-- What to say of a record that stays open, if the values for all records ask to close it. -->
  <xsl:variable name="m:unheeded" as="array(*)*" select="m:closing($set) ! ['access.left-open', ., string($set?(.)), '']"/>

  <!-- A supplied level takes the place of a lower one. -->
  <xsl:function name="m:raised" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="fields" as="map(*)"/>
    <xsl:param name="new" as="xs:string"/>
    <xsl:variable name="old" select="$record/c:security[1]"/>
    <xsl:if test="$old and m:code($m:security-field)
                  and $m:security-ranks?(m:own-level($new)) > $m:security-ranks?(m:own-level(string($fields?($m:security-field))))
                  and not($m:security-ranks?(m:own-level($new)) lt $m:security-ranks?(m:judged-level($old)))">
      <xsl:sequence select="
          m:supplied($m:security-field, $new), m:loss('loss.approximated', $old),
          ['security.raised', string($old/@from), m:written($old), $new]"/>
    </xsl:if>
  </xsl:function>

  <!-- Where nobody says anything, the record is closed. -->
  <xsl:function name="m:access-fields" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="fields" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:sequence select="
        if ($record/c:access or $record/c:review or $record/c:cautions or map:size($given))
        then m:decide-access($record, $fields, $given)
        else (map:entry(string($m:access-field), $m:closed), ['fill.assumed', $m:access-field, $m:closed, ''])"/>
  </xsl:function>

  <xsl:function name="m:decide-access" as="item()*">
    <xsl:param name="record" as="element()"/>
    <xsl:param name="fields" as="map(*)"/>
    <xsl:param name="given" as="map(*)"/>
    <xsl:variable name="code" select="string($m:access-field)"/>

    <!-- What says open: all the marks that say anything, or else a supplied value. -->
    <xsl:variable name="doubt" select="$record/c:cautions/c:caution[@in eq 'file']"/>
    <xsl:variable name="stated" select="$record/(c:access, c:review)[not($doubt and @written eq '')]"/>
    <xsl:variable name="marks" select="$stated[m:mark-state($code, .) ne 'declassified']"/>
    <xsl:variable name="supplied" select="
        if (empty($marks)) then $given?($code)
        else if ($m:recoding) then ($marks[. ne 'closed'] ! m:recoded($code, .))[1] else ()"/>
    <xsl:variable name="asked" select="
        if ($marks) then every $mark in $marks satisfies m:mark-state($code, $mark) eq 'open'
        else $supplied = $m:opening"/>

    <!-- What says otherwise. -->
    <xsl:variable name="supplies" select="m:own-supplies($record)"/>
    <xsl:variable name="secret" select="
        ($record/c:security[m:is-secret(m:judged-level(.))] ! m:written(.),
         $fields?($m:security-field)[m:is-secret(m:own-level(.))])[1]"/>
    <xsl:variable name="cautions" select="$record/c:cautions/c:caution[@in ne 'file']"/>
    <xsl:variable name="filled" select="if (exists($supplies)) then m:closing($supplies) else ()"/>
    <xsl:variable name="open" select="$asked and empty($secret) and empty($cautions) and empty($filled)"/>

    <xsl:variable name="closing-word" select="
        if ($open) then () else (if ($marks) then $supplies?($code)[$asked] else $supplied)[m:access-state(., ()) eq 'closed']"/>
    <xsl:variable name="value" select="if ($open) then $m:open else ($closing-word, $m:closed)[1]"/>
    <xsl:sequence select="map:entry($code, $value), $marks ! m:traced($code, .)"/>
    <xsl:choose>
      <xsl:when test="$closing-word or (exists($supplied) and $open eq $asked)">
        <xsl:sequence select="['fill.supplied', $code, $value, '']"/>
      </xsl:when>
      <xsl:when test="empty($marks) or $open ne $asked"><xsl:sequence select="['fill.assumed', $code, $value, '']"/></xsl:when>
    </xsl:choose>
    <xsl:choose>
      <xsl:when test="$open"><xsl:sequence select="$m:unheeded"/></xsl:when>
      <xsl:otherwise>
        <xsl:sequence select="
            $secret[$asked] ! ['access.closed', $code, $value, .],
            $filled[$asked][empty($secret)] ! ['access.filled', ., string($supplies?(.)), ''],
            $cautions[$asked or empty($marks) or $marks = 'open'] ! m:caution('access.caution', .),
            $marks[not($asked) and $marks = 'open'][. ne 'open'][not(m:written(.) = $cautions)]
            ! ['access.caution', string(@from), m:written(.), 'field'],
            $doubt[empty(($marks, $supplied, $cautions))] ! m:caution('access.uncertain', .),
            $marks[$m:recoding][. eq 'closed'][m:recoded($code, .) = $m:opening] ! ['access.kept', string(@from), m:written(.), ''],
            $marks[@written][not(@written = ($m:mark-words?closed, '', $value))]
            ! ['loss.approximated', string(@from), string(@written), if (. eq 'unread') then 'unread-mark' else local-name()]"/>
      </xsl:otherwise>
    </xsl:choose>

    <!-- A table with a second mark must not say there what the first denies. -->
    <xsl:variable name="second-code" select="m:code($m:second-access-field)"/>
    <xsl:variable name="silent" select="$stated except $marks"/>
    <xsl:sequence select="$silent[not($second-code and self::c:review)] ! m:dropped(.)"/>
    <xsl:for-each select="$second-code">
      <xsl:variable name="review" select="$stated[self::c:review][1]"/>
      <xsl:variable name="second" select="$given?(.)"/>
      <xsl:choose>
        <xsl:when test="$review intersect $silent"><xsl:sequence select="m:put(., $review, m:written($review))"/></xsl:when>
        <xsl:when test="$review and not($open)"><xsl:sequence select="map:entry(., $m:closed), m:traced(., $review)"/></xsl:when>
        <xsl:when test="$review[m:written(.)]"><xsl:sequence select="map:entry(., $m:open)"/></xsl:when>
        <xsl:when test="$second">
          <xsl:sequence select="m:supplied(., if ($open or m:access-state($second, ()) eq 'closed') then $second else $m:closed)"/>
        </xsl:when>
      </xsl:choose>
    </xsl:for-each>
  </xsl:function>
</xsl:stylesheet>
