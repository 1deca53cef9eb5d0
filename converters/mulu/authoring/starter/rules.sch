<?xml version="1.0" encoding="UTF-8"?>
<!-- The rules that an XSD cannot state. The calendar, the order of dates and a secret record marked open are checked unasked. -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1">
  <ns prefix="t" uri="urn:mulu:{{ name }}:{{ major }}"/>
  <include href="../shared/rules.sch"/>

  <!-- Filled from the forms of each m:reference: a 档号 must agree with its columns. -->
  <pattern m:from="forms"/>

  <!-- Give each rule a pattern of its own, and its cases in cases/RULE.toml:
  <pattern>
    <rule context="t:{{ tables[0].fields[0].code }}">
      <assert flag="value.short" role="warning" test="string-length(.) > 2" m:zh="过于简短">is too short</assert>
    </rule>
  </pattern>
  -->
</schema>
