<?xml version="1.0" encoding="UTF-8"?>
<!--
  What zhejiang.xsd cannot say, in ISO Schematron with XPath 1.0. These rules are mulu's reading, and not official.
  "flag" is the rule's id and "role" its severity. The clause is that of the field, unless m:clause gives another.
  m:zh is the message in Chinese, with XPath in braces.
-->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1" queryBinding="xslt">
  <title>Zhejiang catalogue rules</title>
  <ns prefix="t" uri="urn:mulu:zhejiang:1"/>

  <include href="../shared/rules.sch"/>

  <pattern id="reference">
    <rule context="t:item1/t:record/t:DH">
      <let name="rest1" value="substring-after(., '-')"/>
      <let name="rest2" value="substring-after($rest1, '-')"/>
      <let name="rest3" value="substring-after($rest2, '-')"/>
      <let name="whole" value="$rest3 != '' and not(contains($rest3, '-'))"/>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:QZH != substring-before(., '-'))"
              m:zh="与 QZH“{../t:QZH}”不一致">
        <name/> disagrees with QZH, which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:MLH != substring-before($rest1, '-'))
                    or number(../t:MLH) = substring-before($rest1, '-')"
              m:zh="与 MLH“{../t:MLH}”不一致">
        <name/> disagrees with MLH, which is "<value-of select="../t:MLH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:AJH != substring-before($rest2, '-'))
                    or number(../t:AJH) = substring-before($rest2, '-')"
              m:zh="与 AJH“{../t:AJH}”不一致">
        <name/> disagrees with AJH, which is "<value-of select="../t:AJH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:ZYH != $rest3) or number(../t:ZYH) = $rest3"
              m:zh="与 ZYH“{../t:ZYH}”不一致">
        <name/> disagrees with ZYH, which is "<value-of select="../t:ZYH"/>"
      </assert>
    </rule>
    <rule context="t:item2/t:record/t:DH">
      <let name="whole" value="string-length(.) = 20 and substring(., 12, 1) = '-' and substring(., 15, 1) = '-'"/>
      <let name="period" value="substring(., 11, 1)"/>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:QZH != substring(., 1, 4))"
              m:zh="与 QZH“{../t:QZH}”不一致">
        <name/> disagrees with QZH, which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:ND != substring(., 6, 4))"
              m:zh="与 ND“{../t:ND}”不一致">
        <name/> disagrees with ND, which is "<value-of select="../t:ND"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole) or $period = '0' or not(contains('永久 长期 短期 30年 10年', ../t:BGQX) and string-length(../t:BGQX) > 1)
                    or contains('1短期 2长期 3永久 430年 510年', concat($period, ../t:BGQX))"
              m:zh="与 BGQX“{../t:BGQX}”不一致">
        <name/> disagrees with BGQX, which is "<value-of select="../t:BGQX"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole) or (substring(., 13, 2) = 'ZZ') = not(../t:ZZJG | ../t:WT)"
              m:zh="的机构代码有误：无组织机构或问题时才用、且应当用“ZZ”">
        <name/> should have ZZ for the department when, and only when, there is none
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:SBJH != substring(., 16)) or number(../t:SBJH) = substring(., 16)"
              m:zh="与 SBJH“{../t:SBJH}”不一致">
        <name/> disagrees with SBJH, which is "<value-of select="../t:SBJH"/>"
      </assert>
    </rule>
  </pattern>

  <pattern id="fonds">
    <rule context="t:QZH">
      <assert flag="fonds.letter" role="warning" m:clause="3.1.2.2"
              test="starts-with(., 'J') or string-length(.) != 4 or not(substring(., 2) >= 0)"
              m:zh="应以“J”开头（建国后档案）">
        <name/> should start with J, the letter for records made since 1949
      </assert>
    </rule>
  </pattern>

  <pattern id="department">
    <rule context="t:ZZJG | t:WT">
      <assert flag="department.name" role="error"
              test="translate(., 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789', '') != ''"
              m:zh="应使用中文名称，而不是代码">
        <name/> should be a name in Chinese, not a code
      </assert>
    </rule>
  </pattern>

  <pattern id="dates">
    <rule context="t:XCSJ | t:WQS | t:WZS" role="error">
      <extends rule="calendar"/>
    </rule>
  </pattern>

  <pattern id="periods">
    <rule context="t:WZS">
      <let name="start" value="string(../t:WQS)"/>
      <extends rule="order"/>
    </rule>
    <rule context="t:item2/t:record/t:XCSJ">
      <extends rule="year"/>
    </rule>
  </pattern>

  <pattern id="lists">
    <rule context="t:ZRZ">
      <extends rule="names"/>
      <extends rule="three-creators"/>
    </rule>
    <rule context="t:WJSSRM">
      <extends rule="names"/>
    </rule>
    <rule context="t:FLH">
      <assert flag="list.separator" role="warning"
              test="translate(., '+＋、,，', '') = ."
              m:zh="多个分类号之间应以“;”间隔">
        <name/> should separate class numbers with ;
      </assert>
    </rule>
    <rule context="t:GJC | t:ZTC">
      <assert flag="list.separator" role="warning"
              test="translate(., '、,，', '') = . and (translate(., ' &#x3000;', '') = .
                    or translate(., ';ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz', '') != .)"
              m:zh="多个词之间应以“;”间隔">
        <name/> should separate terms with ;
      </assert>
    </rule>
  </pattern>

  <pattern id="document-number">
    <rule context="t:WJBH">
      <assert flag="number.brackets" role="error"
              test="translate(., '〔〕()（）【】﹝﹞〖〗{}〈〉', '') = ."
              m:zh="的括号应一律使用“[ ]”">
        <name/> should use only [ ] as brackets
      </assert>
      <assert flag="number.single" role="warning"
              test="translate(., ';；', '') = ."
              m:zh="应只著录主办机关的文件编号，其余可写入附注">
        <name/> should be the number of the lead issuer only; others belong in FZ
      </assert>
    </rule>
  </pattern>

  <pattern id="carrier">
    <rule context="t:ZTGG">
      <assert flag="carrier.standard" role="note"
              test=". != 'A4' and . != '16K'"
              m:zh="是标准纸张规格，不必著录">
        <name/> is a standard paper size, which is not recorded
      </assert>
    </rule>
    <rule context="t:ZTSL">
      <assert flag="carrier.unit" role="note"
              test="translate(., '0123456789.', '') != ''"
              m:zh="缺少单位，如“卷”“册”“张”">
        <name/> lacks a unit, such as 卷, 册 or 张
      </assert>
    </rule>
  </pattern>

  <pattern id="symbols">
    <rule m:clause="4.2" context="t:record/*">
      <let name="wide" value="'＊［］（）；－'"/>
      <extends rule="half-width"/>
    </rule>
  </pattern>
</schema>
