<?xml version="1.0" encoding="UTF-8"?>
<!-- Lists: several names, terms or numbers in one field. -->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:c="urn:mulu:core:1"
    xmlns:a="urn:mulu:annotations:1" xmlns:m="urn:mulu:xslt" xmlns="urn:mulu:core:1">

  <xsl:function name="m:entries" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:param name="entries" as="xs:string*"/>
    <xsl:attribute name="written" select="string($field)"/>
    <xsl:for-each select="$entries[.]"><entry>{.}</entry></xsl:for-each>
  </xsl:function>

  <!-- Parts a text wherever a regular expression matches, but never inside brackets or quotes that close again. -->
  <xsl:function name="m:parted" as="xs:string*">
    <xsl:param name="text" as="xs:string"/>
    <xsl:param name="separator" as="xs:string"/>
    <xsl:variable name="pieces" select="tokenize($text, $separator)"/>
    <xsl:choose>
      <xsl:when test="empty($pieces[2]) or translate($text, $m:left-brackets || ',', '') eq $text"><xsl:sequence select="$pieces"/></xsl:when>
      <xsl:otherwise>
        <xsl:variable name="masked" select="m:masked($text)"/>
        <xsl:for-each select="analyze-string($masked, $separator)/*:non-match">
          <xsl:sequence select="substring($text, string-length(string-join(preceding-sibling::*)) + 1, string-length(.))"/>
        </xsl:for-each>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <!-- The grammar is that of xsd/shared/values.xsd, read while compiling. -->
  <xsl:variable name="m:list-grammar" static="yes" select="$m:value-schema//a:lists"/>
  <xsl:variable name="m:left-brackets" static="yes" select="string($m:list-grammar/@left)"/>
  <xsl:variable name="m:thousands" static="yes" select="string($m:list-grammar/@thousands)"/>
  <xsl:variable name="m:enclosed" static="yes" select="
      let $left := replace($m:left-brackets, '[\[\]]', '\\$0'), $right := replace($m:list-grammar/@right, '[\[\]]', '\\$0')
      return '[' || $left || '][^' || $left || $right || ']*[' || $right || ']'"/>

  <!-- The text with an x for each character from a bracket to the one that closes it, and for the comma in 1,000. -->
  <xsl:function name="m:masked" as="xs:string">
    <xsl:param name="text" as="xs:string"/>
    <xsl:variable name="pieces" as="xs:string*">
      <xsl:analyze-string select="$text" regex="{$m:enclosed}">
        <xsl:matching-substring><xsl:sequence select="replace(., '.', 'x', 's')"/></xsl:matching-substring>
        <xsl:non-matching-substring><xsl:sequence select="."/></xsl:non-matching-substring>
      </xsl:analyze-string>
    </xsl:variable>
    <xsl:sequence select="replace(string-join($pieces), $m:thousands, '$1x$2') ! (if (. eq $text) then . else m:masked(.))"/>
  </xsl:function>

  <xsl:function name="m:split" as="xs:string*">
    <xsl:param name="text" as="xs:string"/>
    <xsl:sequence select="if (contains($text, ';') or contains($text, '；')) then m:parted($text, '[\s\p{Z}]*[;；][\s\p{Z}]*') else $text"/>
  </xsl:function>

  <!-- By a separator in either width. A value without it may have semicolons instead. -->
  <xsl:function name="m:split" as="xs:string*">
    <xsl:param name="text" as="xs:string"/>
    <xsl:param name="separator" as="xs:string?"/>
    <xsl:sequence select="
        if (empty($separator) or $separator eq ';') then m:split($text)
        else let $pieces := m:parted($text, m:separator-regex($separator))
             return if (exists($pieces[2])) then $pieces else m:split(string($pieces))"/>
  </xsl:function>

  <xsl:function name="m:separator-regex" as="xs:string" _cache="{$m:once}">
    <xsl:param name="separator" as="xs:string"/>
    <xsl:variable name="wide" select="codepoints-to-string(string-to-codepoints($separator)[. lt 127] ! (. + 65248))"/>
    <xsl:sequence select="if ($separator eq ' ') then '[;；]?[\s&#x3000;]+'
                          else '[\s\p{Z}]*[' || m:escaped($separator) || $wide || '][\s\p{Z}]*'"/>
  </xsl:function>

  <!-- By the separator that the field's type declares. -->
  <xsl:function name="m:list" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:sequence select="m:origin($field), m:entries($field, m:split(string($field), $m:facts?(local-name($field))?separator))"/>
  </xsl:function>

  <!-- By a regular expression. -->
  <xsl:function name="m:list" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:param name="separator" as="xs:string"/>
    <xsl:sequence select="m:origin($field), m:entries($field, m:parted($field, $separator))"/>
  </xsl:function>

  <xsl:function name="m:spaced-list" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:sequence select="m:origin($field), m:entries($field, m:split(string($field), ' '))"/>
  </xsl:function>

  <!-- For a standard that sets no separator: semicolons if there are any, else spaces. -->
  <xsl:function name="m:terms" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="terms" select="m:split(string($field))"/>
    <xsl:sequence select="m:origin($field), m:entries($field, if (exists($terms[2])) then $terms else m:split(string($field), ' '))"/>
  </xsl:function>

  <xsl:function name="m:creators" as="node()*">
    <xsl:param name="field" as="element()"/>
    <xsl:variable name="text" select="string($field)"/>
    <xsl:variable name="more" select="contains($text, '等') and matches($text, '[\[［]等[\]］]$')"/>
    <xsl:if test="$more"><xsl:attribute name="more">true</xsl:attribute></xsl:if>
    <xsl:sequence select="
        m:origin($field),
        m:entries($field, m:split(if ($more) then substring($text, 1, string-length($text) - 3) else $text,
                                  $m:facts?(local-name($field))?separator))"/>
  </xsl:function>

  <xsl:function name="m:joined" as="xs:string">
    <xsl:param name="list" as="element()"/>
    <xsl:param name="separator" as="xs:string"/>
    <xsl:sequence select="
        let $text := string-join($list/c:entry ! string(), $separator)
        return if (not($list/@more and m:is-true($list/@more))) then $text
               else $text || (if (ends-with(m:written($list), ';[等]')) then ';[等]' else '[等]')"/>
  </xsl:function>
</xsl:stylesheet>
