<?xml version="1.0" encoding="UTF-8"?>
<!--
  What shaanxi.xsd cannot say, in ISO Schematron with XPath 1.0. These rules are mulu's reading, and not official.
  "flag" is the rule's id and "role" its severity. The clause is that of the field, unless m:clause gives another.
  m:zh is the message in Chinese, with XPath in braces.
-->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1" queryBinding="xslt">
  <title>Shaanxi catalogue rules</title>
  <ns prefix="t" uri="urn:mulu:shaanxi:1"/>

  <include href="../shared/rules.sch"/>

  <!-- The measures give a 档号 no form, so it is compared with its columns only where it has a familiar one. -->
  <pattern id="reference">
    <rule context="t:item2/t:record/t:DH">
      <let name="rest1" value="substring-after(., '-')"/>
      <let name="rest2" value="substring-after($rest1, '-')"/>
      <let name="parts" value="concat('-', translate(., '·', '-'), '-')"/>
      <let name="whole" value="contains($rest2, '-') and not(contains(substring-after(substring-after($rest2, '-'), '-'), '-'))
                               and (contains($parts, '-19') or contains($parts, '-20')) and contains(translate($parts, '0123456789', '9999999999'), '-9999-')
                               and (string-length(substring-before($rest2, '-')) = 1 or contains($parts, '-D30-') or contains($parts, '-D10-')
                                    or contains(translate($parts, 'CD', 'YY'), '-Y-'))"/>
      <let name="tail" value="substring-after($rest2, '-')"/>
      <let name="last" value="concat(substring-after($tail, '-'), substring($tail, 1, 9 * number(not(contains($tail, '-')))))"/>
      <assert flag="reference.parts" role="warning"
              test="not($whole and ../t:QZH != substring-before(., '-'))"
              m:zh="与 QZH“{../t:QZH}”不一致">
        <name/> disagrees with QZH, which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not($whole and ../t:ND) or contains($parts, concat('-', ../t:ND, '-'))"
              m:zh="与 ND“{../t:ND}”不一致">
        <name/> disagrees with ND, which is "<value-of select="../t:ND"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not($whole and (
                    (contains($parts, '-Y-') and ../t:BGQX != '永久')
                    or (contains($parts, '-C-') and ../t:BGQX != '长期')
                    or (contains($parts, '-D-') and ../t:BGQX != '短期')
                    or (contains($parts, '-D30-') and ../t:BGQX != '30年')
                    or (contains($parts, '-D10-') and ../t:BGQX != '10年')))"
              m:zh="与 BGQX“{../t:BGQX}”不一致">
        <name/> disagrees with BGQX, which is "<value-of select="../t:BGQX"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not($whole and $last >= 0 and ../t:JH >= 0) or number(../t:JH) = $last"
              m:zh="与 JH“{../t:JH}”不一致">
        <name/> disagrees with JH, which is "<value-of select="../t:JH"/>"
      </assert>
    </rule>
    <rule context="t:AJDH">
      <let name="shape" value="translate(substring-after(., '-'), '0123456789', '9999999999')"/>
      <assert flag="reference.parts" role="warning"
              test="not(translate($shape, '9', '') = '-' and ../t:QZH != substring-before(., '-'))"
              m:zh="与 QZH“{../t:QZH}”不一致">
        <name/> disagrees with QZH, which is "<value-of select="../t:QZH"/>"
      </assert>
    </rule>
  </pattern>

  <pattern id="dates">
    <rule context="t:SJ | t:QSSJ | t:ZZSJ | t:RQ | t:SLSJ" role="warning">
      <let name="other" value="' [99999999] 999999 '"/>
      <extends rule="calendar"/>
      <extends rule="usual-date"/>
    </rule>
  </pattern>

  <pattern id="periods">
    <rule context="t:ZZSJ">
      <let name="start" value="string(../t:QSSJ)"/>
      <extends rule="order"/>
    </rule>
    <rule context="t:SJ | t:RQ | t:SLSJ">
      <extends rule="year"/>
    </rule>
  </pattern>

  <pattern id="usual-values">
    <rule context="t:BGQX">
      <let name="usual" value="' 永久 长期 短期 30年 10年 '"/>
      <extends rule="usual-retention"/>
    </rule>
    <rule context="t:MJ">
      <extends rule="usual-security"/>
    </rule>
    <rule context="t:ND">
      <assert flag="date.unusual" role="warning"
              test="translate(., '0123456789', '9999999999') = '9999'"
              m:zh="写法少见：年度通常为四位数字">
        <name/> is an unusual spelling: a year is usually four digits
      </assert>
    </rule>
    <rule context="t:DAGDM">
      <assert flag="number.unusual" role="warning"
              test="translate(., '0123456789', '9999999999') = '999999'"
              m:zh="不是通常的六位数字">
        <name/> is not the usual six digits
      </assert>
    </rule>
    <rule context="t:KZBS | t:JMHK">
      <assert flag="access.unusual" role="warning"
              test="contains(' 开放 控制 未审核 延期开放 控制使用 不开放 未开放 ', concat(' ', ., ' '))"
              m:zh="不是通常的控制标识，mulu 按不开放对待">
        <name/> is not a usual mark, so mulu treats the record as closed
      </assert>
    </rule>
  </pattern>

  <pattern id="secrecy">
    <rule context="t:KZBS">
      <let name="open" value=". = '开放'"/>
      <extends rule="secret-open"/>
    </rule>
    <rule context="t:JMHK">
      <let name="open" value=". = '开放'"/>
      <extends rule="secret-open"/>
      <assert flag="access.conflict" role="warning"
              test="not(../t:KZBS) or $open = (../t:KZBS = '开放')"
              m:zh="与控制标识“{../t:KZBS}”不一致，mulu 按不开放对待">
        <name/> disagrees with KZBS, which is "<value-of select="../t:KZBS"/>", so mulu treats the record as closed
      </assert>
    </rule>
    <rule context="t:XXGKXX">
      <extends rule="disclosure"/>
    </rule>
  </pattern>
</schema>
