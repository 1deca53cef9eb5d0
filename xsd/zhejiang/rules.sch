<?xml version="1.0" encoding="UTF-8"?>
<!--
  What zhejiang.xsd cannot say, in ISO Schematron with XPath 1.0. These rules are mulu's reading, and not official.
  "flag" is the rule's id and "role" its severity. The m: attributes are described in docs/rules.md.
-->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1" queryBinding="xslt">
  <title>Zhejiang catalogue rules</title>
  <ns prefix="t" uri="urn:mulu:zhejiang:1"/>

  <include href="../shared/rules.sch"/>

  <pattern id="fonds">
    <rule m:on="fonds" context="t:QZH">
      <assert flag="fonds.letter" role="warning" m:clause="3.1.2.2" m:title-zh="全宗号不以 J 开头" m:title-en="Fonds letter is not J"
              test="starts-with(., 'J') or string-length(.) != 4 or not(number(substring(., 2)) >= 0)"
              m:zh="应以“J”开头（建国后档案）">
        <name/> should start with J, the letter for records made since 1949
      </assert>
    </rule>
  </pattern>

  <pattern id="department">
    <rule m:on="department" context="t:ZZJG | t:WT">
      <assert flag="department.name" role="error" m:title-zh="机构未用中文名称" m:title-en="Department given as a code"
              test="translate(., 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789', '') != ''"
              m:zh="应使用中文名称，而不是代码">
        <name/> should be a name in Chinese, not a code
      </assert>
    </rule>
  </pattern>

  <pattern id="dates">
    <rule m:on="date start-date end-date" role="error" context="t:WQS | t:WZS | t:XCSJ">
      <extends rule="calendar"/>
    </rule>
  </pattern>

  <pattern id="periods">
    <rule m:on="end-date" m:fields="start=start-date" context="t:WZS">
      <let name="start" value="../t:WQS"/>
      <extends rule="order"/>
    </rule>
    <rule m:on="item2/date" context="t:item2/t:record/t:XCSJ">
      <extends rule="year"/>
    </rule>
  </pattern>

  <pattern id="scope">
    <rule m:on="year date start-date end-date" m:clause="1.1" context="t:WQS | t:WZS | t:XCSJ | t:ND">
      <extends rule="since-1949"/>
    </rule>
  </pattern>

  <pattern id="lists">
    <rule m:on="creators" context="t:ZRZ">
      <extends rule="names"/>
      <extends rule="three-creators"/>
      <extends rule="full-names"/>
    </rule>
    <!-- The text gives the persons named no separator. -->
    <rule m:on="persons" m:clause="mulu" context="t:WJSSRM">
      <extends rule="names"/>
    </rule>
    <rule m:on="classes" m:words="listRight=separator" context="t:FLH">
      <let name="listRight" value="';'"/>
      <let name="listWrong" value="'+＋、,， &#x3000;'"/>
      <let name="listOfNames" value="false()"/>
      <extends rule="separators"/>
      <assert flag="list.separator" role="warning"
              test="not($listMisparted)"
              m:zh="多个分类号之间应以“{$listRight}”间隔">
        <name/> should separate class numbers with <value-of select="$listRight"/>
      </assert>
    </rule>
    <!-- A term may hold a number such as 1,000, and a foreign one a space. -->
    <rule m:on="keywords subjects" m:words="listRight=separator" context="t:GJC | t:ZTC">
      <let name="listRight" value="';'"/>
      <let name="listWrong" value="'、,， &#x3000;'"/>
      <let name="listOfNames" value="false()"/>
      <extends rule="separators"/>
      <assert flag="list.separator" role="warning"
              test="not($listMisparted) or contains(translate(., '0123456789', '9999999999'), '9,999')
                    or (translate(., '、,，', '') = . and translate(., 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz', '') != .)"
              m:zh="多个词之间应以“{$listRight}”间隔">
        <name/> should separate terms with <value-of select="$listRight"/>
      </assert>
    </rule>
  </pattern>

  <pattern id="document-number">
    <rule m:on="document-numbers" context="t:WJBH">
      <let name="afterFirst" value="substring-after(., '号')"/>
      <assert flag="number.brackets" role="error" m:title-zh="文件编号的括号不对" m:title-en="Wrong brackets in a number"
              test="translate(., '〔〕()（）【】﹝﹞〖〗{}〈〉', '') = ."
              m:zh="的括号应一律使用“[ ]”">
        <name/> should use only [ ] as brackets
      </assert>
      <assert flag="number.brackets" role="warning"
              test="translate(., '《》&lt;>＜＞「」『』｛｝﹙﹚﹛﹜〘〙〚〛‹›«»⟨⟩❲❳', '') = .
                    and (contains(., '[') = contains(., ']') or translate(., '〔〕()（）【】﹝﹞〖〗{}〈〉［］', '') != .)"
              m:zh="的括号应一律使用成对的“[ ]”">
        <name/> should use only [ ] as brackets, in pairs
      </assert>
      <assert flag="number.single" role="warning" m:title-zh="多个文件编号" m:title-en="Several document numbers"
              test="translate(., ';；', '') = . and not(contains($afterFirst, '号'))
                    and not(contains(substring-after(., ']'), '[')
                            and contains(substring-after(translate(., '0123456789', '9999999999'), '[9999]'), '[9999]'))"
              m:zh="应只著录主办机关的文件编号，其余可写入附注">
        <name/> should be the number of the lead issuer only; others belong in the note
      </assert>
    </rule>
  </pattern>

  <pattern id="carrier">
    <rule m:on="carrier-size" context="t:ZTGG">
      <extends rule="paper-size"/>
    </rule>
    <rule m:on="carrier-count" context="t:ZTSL">
      <assert flag="carrier.unit" role="note" m:title-zh="载体数量缺单位" m:title-en="Quantity without a unit"
              test="translate(., '0123456789.', '') != ''"
              m:zh="缺少单位，如“卷”“册”“张”">
        <name/> lacks a unit, such as 卷, 册 or 张
      </assert>
    </rule>
  </pattern>

  <pattern id="symbols">
    <rule m:on="narrowed" m:clause="4.2" m:words="wide=full-width" context="t:QZH | t:MLH | t:AJH | t:TM | t:QZMC | t:WQS | t:WZS | t:BGQX | t:ZYS | t:MJ | t:GBAJH | t:FLH | t:GJC | t:ZTC | t:ZTGG | t:ZTSL | t:FZ | t:DH | t:ZYH | t:ZTM | t:ZRZ | t:WJBH | t:XCSJ | t:FJ | t:GB | t:YS | t:HH | t:WJSSRM | t:ND | t:ZZJG | t:WT | t:SBJH | t:WJYS">
      <let name="wide" value="'＊［］（）；－'"/>
      <extends rule="half-width"/>
    </rule>
  </pattern>

  <!-- Generated from the m:reference of each table in zhejiang.xsd. Edit that, not this. -->
  <pattern id="reference" m:from="forms">
    <rule context="t:item1/t:record/t:DH">
      <let name="rest0" value="concat(., '-')"/>
      <let name="p1" value="substring-before($rest0, '-')"/>
      <let name="rest1" value="substring-after($rest0, '-')"/>
      <let name="p2" value="substring-before($rest1, '-')"/>
      <let name="rest2" value="substring-after($rest1, '-')"/>
      <let name="p3" value="substring-before($rest2, '-')"/>
      <let name="rest3" value="substring-after($rest2, '-')"/>
      <let name="p4" value="substring-before($rest3, '-')"/>
      <let name="rest4" value="substring-after($rest3, '-')"/>
      <let name="has4" value="$rest3 != '' and $rest4 = ''"/>
      <let name="form1" value="$has4"/>
      <assert flag="reference.parts" role="error" m:title-zh="档号与各项不一致" m:title-en="Reference code and columns disagree"
              test="not($form1 and ../t:QZH != $p1 and not(number(../t:QZH) = number($p1)))"
              m:zh="与全宗号（QZH）“{../t:QZH}”不一致">
        <name/> disagrees with Fonds number (QZH), which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($form1 and ../t:MLH != $p2 and not(number(../t:MLH) = number($p2)))"
              m:zh="与目录号（MLH）“{../t:MLH}”不一致">
        <name/> disagrees with Inventory number (MLH), which is "<value-of select="../t:MLH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($form1 and ../t:AJH != $p3 and not(number(../t:AJH) = number($p3)))"
              m:zh="与案卷号（AJH）“{../t:AJH}”不一致">
        <name/> disagrees with Volume number (AJH), which is "<value-of select="../t:AJH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($form1 and ../t:ZYH != $p4 and not(number(../t:ZYH) = number($p4)))"
              m:zh="与页（张）号（ZYH）“{../t:ZYH}”不一致">
        <name/> disagrees with Page number (ZYH), which is "<value-of select="../t:ZYH"/>"
      </assert>
    </rule>
    <rule context="t:item2/t:record/t:DH">
      <let name="rest0" value="concat(., '-')"/>
      <let name="p1" value="substring-before($rest0, '-')"/>
      <let name="rest1" value="substring-after($rest0, '-')"/>
      <let name="p2" value="substring-before($rest1, '-')"/>
      <let name="rest2" value="substring-after($rest1, '-')"/>
      <let name="p3" value="substring-before($rest2, '-')"/>
      <let name="rest3" value="substring-after($rest2, '-')"/>
      <let name="p4" value="substring-before($rest3, '-')"/>
      <let name="rest4" value="substring-after($rest3, '-')"/>
      <let name="p5" value="substring-before($rest4, '-')"/>
      <let name="rest5" value="substring-after($rest4, '-')"/>
      <let name="has5" value="$rest4 != '' and $rest5 = ''"/>
      <let name="periods" value="' 永久=a Y=a 永=a 永久保存=a 永久保管=a 长期=b C=b 长=b 长期保存=b 短期=c D=c 短=c 短期保存=c 30年=d D30=d 定期30年=d 三十年=d 定期三十年=d 10年=e D10=e 定期10年=e 十年=e 定期十年=e'"/>
      <let name="form1" value="$has5"/>
      <let name="period" value="substring(substring-after($periods, concat(' ', ../t:BGQX, '=')), 1, 1)"/>
      <assert flag="reference.parts" role="error" m:title-zh="档号与各项不一致" m:title-en="Reference code and columns disagree"
              test="not($form1 and ../t:QZH != $p1 and not(number(../t:QZH) = number($p1)))"
              m:zh="与全宗号（QZH）“{../t:QZH}”不一致">
        <name/> disagrees with Fonds number (QZH), which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($form1 and ../t:ND != $p2 and not(number(../t:ND) = number($p2)))"
              m:zh="与年度（ND）“{../t:ND}”不一致">
        <name/> disagrees with Year (ND), which is "<value-of select="../t:ND"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($form1 and ../t:BGQX != $p3 and $p3 != '0' and $period and not(starts-with($period, substring(substring-after(' 3=a 2=b 1=c 4=d 5=e', concat(' ', $p3, '=')), 1, 1))))"
              m:zh="与保管期限（BGQX）“{../t:BGQX}”不一致">
        <name/> disagrees with Retention period (BGQX), which is "<value-of select="../t:BGQX"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="(../t:ZZJG | ../t:WT) or not($form1 and $p4 != 'ZZ')"
              m:zh="的组织机构或问题代码有误：没有组织机构或问题时应写“ZZ”">
        <name/> should have ZZ where Department or subject (ZZJG) is empty
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($form1 and ../t:SBJH != $p5 and not(number(../t:SBJH) = number($p5)))"
              m:zh="与档案室编件号（SBJH）“{../t:SBJH}”不一致">
        <name/> disagrees with Item number (SBJH), which is "<value-of select="../t:SBJH"/>"
      </assert>
    </rule>
  </pattern>
</schema>
