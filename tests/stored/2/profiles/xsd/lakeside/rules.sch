<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1">
  <ns prefix="t" uri="urn:mulu:lakeside:1"/>
  <include href="../shared/rules.sch"/>
  <pattern>
    <rule context="t:RQ" role="error"><extends rule="calendar"/></rule>
    <rule context="t:BT">
      <assert flag="title.short" role="warning" test="string-length(.) > 2" m:zh="过于简短">is too short to say much</assert>
    </rule>
  </pattern>
</schema>
