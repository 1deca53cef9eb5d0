<?xml version="1.0" encoding="UTF-8"?>
<!--
  The forms that an m:reference declares, such as {QZH}-{ND}(-{JGWT})?-{JH:4}. A form becomes one map for each way of
  taking its optional groups: "parts" are maps, and "literals" the text before, between and after them.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:a="urn:mulu:annotations:1" xmlns:m="urn:mulu:xslt">

  <xsl:variable name="m:placeholder" as="xs:string" select="'\{([^{}:]+)(:([0-9]+))?\}'"/>
  <xsl:variable name="m:national" as="element()" select="$m:reference-schema/xs:annotation/*/a:national"/>
  <xsl:variable name="m:plausible" as="element()*" select="$m:reference-schema/xs:annotation/*/a:plausible/a:part"/>

  <!-- The concept that each name of a part stands for: its codes, then its headers. "last" is the page, or else the item. -->
  <xsl:variable name="m:part-names" as="map(*)" select="$m:usual-names"/>
  <xsl:variable name="m:usual-names" static="yes" select="
      map:merge((for $part in $m:reference-schema//a:plausible/a:part
                 return tokenize($part/@name) ! map:entry(., string($part/@concept)),
                 for $list in ('part', 'headers', 'also'), $concept in $m:core-schema//a:concept[@part],
                     $element in $concept/../../../@name,
                     $name in tokenize($concept/descendant-or-self::*/@*[name() eq $list] => string-join(' '))
                 return map:entry($name, if ($element eq 'page') then 'last' else string($element))))"/>

  <xsl:variable name="m:own-forms" as="map(*)*" select="$m:declared-reference ! m:forms-in(., $m:declared-fields)"/>

  <xsl:function name="m:forms-in" as="map(*)*">
    <xsl:param name="reference" as="element()"/>
    <xsl:param name="fields" as="element()*"/>
    <xsl:variable name="parts" as="map(*)*">
      <xsl:for-each select="distinct-values(tokenize($reference/@forms, '\{')[position() gt 1] ! substring-before(., '}'))">
        <xsl:sequence select="map:entry(., m:declared-part(., $reference, $fields))"/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:variable name="by-name" select="map:merge($parts)"/>
    <xsl:for-each select="tokenize($reference/@forms)">
      <xsl:variable name="plain" select="m:variants(replace(., '\([^(){}]*\)\?', ''))"/>
      <xsl:for-each select="m:variants(.)">
        <xsl:variable name="pieces" select="tokenize(., '[{}]')"/>
        <xsl:sequence select="
            map{'parts': $pieces[position() mod 2 eq 0] ! $by-name(.), 'literals': $pieces[position() mod 2 eq 1],
                'written': . = $plain}"/>
      </xsl:for-each>
    </xsl:for-each>
  </xsl:function>

  <!-- First with each optional group, then without it. -->
  <xsl:function name="m:variants" as="xs:string+">
    <xsl:param name="form" as="xs:string"/>
    <xsl:sequence select="
        if (contains($form, ')?'))
        then let $before := substring-before($form, ')?'), $group := tokenize($before, '\(')[last()],
                 $start := substring($before, 1, string-length($before) - string-length($group) - 1),
                 $ends := m:variants(substring-after($form, ')?'))
             return ($ends ! ($start || $group || .), $ends ! ($start || .))
        else $form"/>
  </xsl:function>

  <!-- Its "codes" are its columns, or else its own name. The other keys are the attributes of its m:part. -->
  <xsl:function name="m:declared-part" as="map(*)">
    <xsl:param name="placeholder" as="xs:string"/>
    <xsl:param name="reference" as="element()"/>
    <xsl:param name="fields" as="element()*"/>
    <xsl:variable name="name" select="substring-before($placeholder || ':', ':')"/>
    <xsl:variable name="details" select="$reference/a:part[@name eq $name]"/>
    <xsl:variable name="concept" select="
        string(($details/@concept, m:about($fields[@name eq $name])/@concept,
                $m:part-names?($name) ! (if (. eq 'last') then 'page' else .), 'other')[1])"/>
    <xsl:variable name="columns" select="$fields[@name eq $name or m:about(.)/@concept eq $concept] ! string(@name)"/>
    <xsl:sequence select="
        map:merge((map{'name': $name, 'concept': $concept, 'width': substring-after($placeholder, ':')[.] ! xs:integer(.),
                       'columns': $columns, 'codes': if (exists($columns)) then $columns else $name},
                   $details/@* ! map:entry(local-name(), string())))"/>
  </xsl:function>

  <xsl:function name="m:national-forms" as="map(*)*">
    <xsl:param name="kinds" as="xs:string*"/>
    <xsl:variable name="own" select="$m:national/a:reference[tokenize(@kind) = $kinds]"/>
    <xsl:sequence select="($own, $m:national/a:reference[@also = $kinds] except $own) ! m:forms-in(., ())"/>
  </xsl:function>

  <xsl:function name="m:escaped" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="replace($text, '[\-.\\?*+{}()\[\]^$|]', '\\$0')"/>
  </xsl:function>

  <!-- A part holds none of the symbols that stand between parts. Its width counts only where nothing stands. -->
  <xsl:function name="m:regex-of" as="xs:string">
    <xsl:param name="form" as="map(*)"/>
    <xsl:variable name="dot" select="substring($m:national/@dots, 1, 1)"/>
    <xsl:variable name="dots" select="m:escaped($m:national/@dots)"/>
    <xsl:variable name="symbols" select="m:escaped(replace(string-join($form?literals), '[\p{L}\p{N}]', '') || '-')"/>
    <xsl:variable name="any" select="'[^' || $symbols || $dots[contains($symbols, $dot)] || ']+'"/>
    <xsl:variable name="literals" select="$form?literals ! string-join(tokenize(m:escaped(.), $dot), '[' || $dots || ']')"/>
    <xsl:variable name="count" select="count($form?parts)"/>
    <xsl:variable name="groups" select="
        for $i in 1 to $count, $part in $form?parts[$i]
        return let $width := ($part?width, 4[$part?concept = ('year', 'fonds')])[$i lt $count and $literals[$i + 1] eq ''][1]
               return '(' || (if ($width) then '.{' || $width || '}' else $any) || ')' || $literals[$i + 1]"/>
    <xsl:sequence select="'^' || $literals[1] || string-join($groups) || '$'"/>
  </xsl:function>
</xsl:stylesheet>
