<?xml version="1.0" encoding="UTF-8"?>
<!--
  What the XSDs declare. The shared ones are read while compiling. A profile's own is a parameter, which is found in
  xsd/ unless the caller passes it, as a caller must that lets the processor open nothing.
-->
<xsl:stylesheet version="3.0" expand-text="yes" exclude-result-prefixes="#all"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:map="http://www.w3.org/2005/xpath-functions/map" xmlns:a="urn:mulu:annotations:1" xmlns:m="urn:mulu:xslt">

  <xsl:param name="schema" as="document-node()?" select="m:schema-of($m:revision)"/>

  <xsl:variable name="m:core-schema" static="yes" select="doc('../../xsd/core.xsd')/*"/>
  <xsl:variable name="m:reference-schema" static="yes" select="doc('../../xsd/shared/references.xsd')/*"/>
  <xsl:variable name="m:value-schema" static="yes" select="doc('../../xsd/shared/values.xsd')/*"/>

  <!-- A function marked with this decides once for each argument. Saxon-HE 9 cannot, and would warn. -->
  <xsl:variable name="m:once" static="yes" select="not(starts-with(system-property('xsl:product-version'), 'HE 9.'))"/>

  <!-- The table in question: in to-core.xsl the source, in from-core.xsl the target. -->
  <xsl:variable name="m:profile" as="xs:string?" select="tokenize(namespace-uri(/*), ':')[3]"/>
  <xsl:variable name="m:revision" as="xs:string?" select="m:revision-of(namespace-uri(/*))"/>
  <xsl:variable name="m:table-name" as="xs:string" select="local-name(/*)"/>
  <xsl:variable name="m:declaration" as="element()?" select="$schema/*/xs:element[@name eq $m:table-name]"/>
  <xsl:variable name="m:declared-fields" as="element()*" select="$m:declaration ! m:fields-in(.)"/>
  <xsl:variable name="m:declared-reference" as="element()?" select="$m:declaration/xs:annotation/*/a:reference"/>

  <xsl:variable name="m:core-elements" as="element()*" select="$m:core-schema/xs:complexType[@name eq 'record']/*/xs:element"/>

  <!-- The profile that a namespace is of, with its major version unless that is 1: jiangnan@2 for urn:mulu:jiangnan:2. -->
  <xsl:function name="m:revision-of" as="xs:string?">
    <xsl:param name="namespace" as="xs:string"/>
    <xsl:sequence select="string-join(tokenize($namespace, ':')[position() eq 3 or (position() eq 4 and . ne '1')], '@')[.]"/>
  </xsl:function>

  <xsl:function name="m:schema-of" as="document-node()?">
    <xsl:param name="profile" as="xs:string?"/>
    <xsl:variable name="name" select="substring-before($profile || '@', '@')"/>
    <xsl:variable name="folders" select="$profile ! (if (contains(., '@')) then . else . || '@1', $name)"/>
    <xsl:for-each select="($folders ! resolve-uri('../../xsd/' || . || '/' || $name || '.xsd'))[doc-available(.)][1]">
      <xsl:document><xs:schema><xsl:sequence select="m:included(., ())"/></xs:schema></xsl:document>
    </xsl:for-each>
  </xsl:function>

  <xsl:function name="m:included" as="element()*">
    <xsl:param name="uri" as="xs:anyURI"/>
    <xsl:param name="above" as="xs:anyURI*"/>
    <xsl:sequence select="
        doc($uri[not(. = $above)])/*/*
        ! (if (self::xs:include) then m:included(resolve-uri(@schemaLocation, $uri), ($above, $uri)) else .)"/>
  </xsl:function>

  <!-- The global definitions that an attribute such as type or ref names. -->
  <xsl:function name="m:named" as="element()*">
    <xsl:param name="link" as="attribute()?"/>
    <xsl:sequence select="
        let $name := if (contains($link, ':')) then substring-after($link, ':') else string($link)
        return root($link)/*/*[@name eq $name]"/>
  </xsl:function>

  <xsl:function name="m:members" as="element()*">
    <xsl:param name="holder" as="element()"/>
    <xsl:for-each select="$holder/(xs:complexType | xs:sequence | xs:choice | xs:group | xs:element), m:named($holder/@type)">
      <xsl:sequence select="
          (if (@ref) then m:named(@ref)[node-name() eq node-name(current())] else .)
          ! (if (self::xs:element) then . else m:members(.))"/>
    </xsl:for-each>
  </xsl:function>

  <xsl:function name="m:fields-in" as="element()*">
    <xsl:param name="table" as="element()"/>
    <xsl:sequence select="m:members($table)[@name eq 'record'] ! m:members(.)"/>
  </xsl:function>

  <xsl:function name="m:kinds-of" as="xs:string*">
    <xsl:param name="table" as="element()?"/>
    <xsl:sequence select="tokenize(($table/xs:annotation/*/a:table/@kind, $table/@name)[1])"/>
  </xsl:function>

  <!-- A field's m:field annotation. -->
  <xsl:function name="m:about" as="element()?">
    <xsl:param name="field" as="element()?"/>
    <xsl:sequence select="$field/xs:annotation/xs:appinfo/a:field"/>
  </xsl:function>

  <!-- The codes of the fields that hold a concept. More than one is a choice. -->
  <xsl:function name="m:codes-of" as="xs:string*">
    <xsl:param name="concept" as="xs:string"/>
    <xsl:sequence select="map:get($m:concept-codes, $concept)"/>
  </xsl:function>

  <xsl:function name="m:declared-field" as="element()?">
    <xsl:param name="code" as="xs:string?"/>
    <xsl:sequence select="$m:declared-fields[@name eq $code]"/>
  </xsl:function>

  <!-- A field's type, and then each that it restricts. -->
  <xsl:function name="m:types" as="element()*">
    <xsl:param name="code" as="xs:string?"/>
    <xsl:sequence select="m:declared-field($code) ! m:types-under(.)"/>
  </xsl:function>

  <xsl:function name="m:types-under" as="element()*">
    <xsl:param name="holder" as="element()"/>
    <xsl:variable name="type" select="($holder/xs:simpleType, m:named($holder/(@type, @base))[self::xs:simpleType])[1]"/>
    <xsl:sequence select="$type, $type/xs:restriction[not(m:named(@base)[self::xs:simpleType] is $type)] ! m:types-under(.)"/>
  </xsl:function>

  <xsl:function name="m:type-notes" as="element()*">
    <xsl:param name="code" as="xs:string?"/>
    <xsl:sequence select="m:types($code) ! xs:annotation/xs:appinfo/*"/>
  </xsl:function>

  <xsl:function name="m:fits" as="xs:boolean">
    <xsl:param name="text" as="xs:string"/>
    <xsl:param name="pattern" as="xs:string?"/>
    <xsl:sequence select="exists($pattern) and matches($text, '^(' || $pattern || ')$')"/>
  </xsl:function>

  <!-- Whether a value has the form that its field asks for, whatever its length. -->
  <xsl:function name="m:has-form" as="xs:boolean">
    <xsl:param name="code" as="xs:string"/>
    <xsl:param name="value" as="xs:string"/>
    <xsl:sequence select="
        every $form in $m:facts?($code)?forms
        satisfies (empty($form?words) or $form?words = $value) and (empty($form?pattern) or m:fits($value, $form?pattern))"/>
  </xsl:function>
</xsl:stylesheet>
