<?xml version="1.0" encoding="UTF-8"?>
<!--
  What shaanxi.xsd cannot say, in ISO Schematron with XPath 1.0. These rules are mulu's reading, and not official.
  "flag" is the rule's id and "role" its severity. The m: attributes are described in docs/rules.md.
-->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1" queryBinding="xslt">
  <title>Shaanxi catalogue rules</title>
  <ns prefix="t" uri="urn:mulu:shaanxi:1"/>

  <include href="../shared/rules.sch"/>

  <pattern id="dates">
    <rule m:on="date start-date end-date" role="warning" m:clause="mulu" context="t:QSSJ | t:ZZSJ | t:SJ | t:RQ | t:SLSJ">
      <let name="other" value="' [99999999] 999999 '"/>
      <extends rule="calendar"/>
      <extends rule="usual-date"/>
    </rule>
  </pattern>

  <pattern id="periods">
    <rule m:on="end-date" m:fields="start=start-date" context="t:ZZSJ">
      <let name="start" value="../t:QSSJ"/>
      <extends rule="order"/>
    </rule>
    <rule m:on="date" m:clause="mulu" context="t:SJ | t:RQ | t:SLSJ">
      <extends rule="year"/>
    </rule>
  </pattern>

  <pattern id="scope">
    <rule m:on="year date start-date end-date" m:clause="第二条" context="t:QSSJ | t:ZZSJ | t:SJ | t:ND | t:RQ | t:SLSJ">
      <extends rule="since-1949"/>
    </rule>
  </pattern>

  <pattern id="usual-values">
    <rule m:on="retention" m:clause="mulu" m:words="usual=periods" context="t:BGQX">
      <let name="usual" value="' 永久 长期 短期 30年 10年 '"/>
      <extends rule="usual-retention"/>
    </rule>
    <rule m:on="security" context="t:MJ">
      <extends rule="usual-security"/>
    </rule>
    <rule m:on="year" m:clause="mulu" context="t:ND">
      <assert flag="date.unusual" role="warning"
              test="translate(., '0123456789', '9999999999') = '9999'"
              m:zh="写法少见：年度通常为四位数字">
        <name/> is an unusual spelling: a year is usually four digits
      </assert>
    </rule>
    <rule m:on="archive-code" m:clause="mulu" context="t:DAGDM">
      <assert flag="number.unusual" role="warning" m:title-zh="数字写法少见" m:title-en="Unusual number"
              test="translate(., '0123456789', '9999999999') = '999999'"
              m:zh="不是通常的六位数字">
        <name/> is not the usual six digits
      </assert>
    </rule>
    <rule m:on="group" m:clause="mulu" context="t:ZPZH">
      <extends rule="arabic"/>
    </rule>
    <rule m:on="access review" m:clause="mulu" m:words="usual=marks" context="t:KZBS | t:JMHK">
      <let name="usual" value="' 开放 解密 已解密 控制 控制使用 控制利用 限制使用 限制利用 限制开放 不开放 未开放 暂不开放 不予开放 不宜开放 禁止开放 不得开放 不可开放 不能开放 不同意开放 延期开放 暂缓开放 不对外开放 不对外 继续控制 未审核 未解密 禁止利用 不得利用 不予利用 不提供利用 不公开 不予公开 不宜公开 不得公开 禁止公开 不对外公开 免予公开 涉密 涉密文件 密件 '"/>
      <assert flag="access.unusual" role="warning" m:title-zh="控制标识少见" m:title-en="Unusual access mark"
              test="contains($usual, concat(' ', ., ' '))"
              m:zh="不是通常的控制标识，mulu 按不开放对待">
        <name/> is not a usual mark, so mulu treats the record as closed
      </assert>
    </rule>
  </pattern>

  <pattern id="secrecy">
    <rule m:on="access" m:words="opening=opening" context="t:KZBS">
      <let name="opening" value="' 开放 '"/>
      <let name="open" value="concat(' ', ., ' ') = $opening"/>
      <extends rule="secret-open"/>
    </rule>
    <!-- 解密 neither opens nor closes. -->
    <rule m:on="review" m:fields="mark=access" m:words="opening=opening neutral=declassified" context="t:JMHK">
      <let name="opening" value="' 开放 '"/>
      <let name="neutral" value="' 解密 已解密 '"/>
      <let name="mark" value="../t:KZBS"/>
      <let name="open" value="concat(' ', ., ' ') = $opening"/>
      <extends rule="secret-open"/>
      <assert flag="access.conflict" role="warning" m:clause="mulu" m:title-zh="两个控制标识不一致" m:title-en="Two marks disagree"
              test="not($mark) or $open = (concat(' ', $mark, ' ') = $opening)
                    or contains($neutral, concat(' ', ., ' ')) or contains($neutral, concat(' ', $mark, ' '))"
              m:zh="与控制标识“{$mark}”不一致，mulu 按不开放对待">
        <name/> disagrees with the access mark, which is "<value-of select="$mark"/>", so mulu treats the record as closed
      </assert>
    </rule>
    <rule m:on="disclosure" m:clause="mulu" context="t:XXGKXX">
      <extends rule="disclosure"/>
    </rule>
    <rule m:on="disclosure-reason" m:clause="mulu" context="t:XXBGKYY">
      <extends rule="disclosure-reason"/>
    </rule>
  </pattern>

  <!-- Generated from the m:reference of each table in shaanxi.xsd. Edit that, not this. -->
  <pattern id="reference" m:from="forms" m:clause="mulu">
    <rule context="t:volume/t:record/t:AJDH" m:clause="mulu">
      <let name="rest0" value="concat(., '-')"/>
      <let name="p1" value="substring-before($rest0, '-')"/>
      <let name="rest1" value="substring-after($rest0, '-')"/>
      <let name="p2" value="substring-before($rest1, '-')"/>
      <let name="rest2" value="substring-after($rest1, '-')"/>
      <let name="p3" value="substring-before($rest2, '-')"/>
      <let name="rest3" value="substring-after($rest2, '-')"/>
      <let name="has3" value="$rest2 != '' and $rest3 = ''"/>
      <let name="fonds1" value="translate($p1, '0123456789', '') != $p1"/>
      <let name="inventory2" value="number($p2) >= 0"/>
      <let name="form1" value="$has3 and $fonds1 and $inventory2"/>
      <assert flag="reference.parts" role="warning" m:title-zh="档号与各项不一致" m:title-en="Reference code and columns disagree"
              test="not($form1 and ../t:QZH != $p1 and not(number(../t:QZH) = number($p1)))"
              m:zh="与全宗号（QZH）“{../t:QZH}”不一致">
        <name/> disagrees with Fonds number (QZH), which is "<value-of select="../t:QZH"/>"
      </assert>
    </rule>
    <rule context="t:item2/t:record/t:DH" m:clause="mulu">
      <let name="rest0" value="concat(translate(., '·.•・‧．', '------'), '-')"/>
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
      <let name="p6" value="substring-before($rest5, '-')"/>
      <let name="rest6" value="substring-after($rest5, '-')"/>
      <let name="has3" value="$rest2 != '' and $rest3 = ''"/>
      <let name="has4" value="$rest3 != '' and $rest4 = ''"/>
      <let name="has5" value="$rest4 != '' and $rest5 = ''"/>
      <let name="has6" value="$rest5 != '' and $rest6 = ''"/>
      <let name="periods" value="' 永久=a Y=a 永=a 永久保存=a 永久保管=a 长期=b C=b 长=b 长期保存=b 短期=c D=c 短=c 短期保存=c 30年=d D30=d 定期30年=d 三十年=d 定期三十年=d 10年=e D10=e 定期10年=e 十年=e 定期十年=e'"/>
      <let name="fonds1" value="translate($p1, '0123456789', '') != $p1"/>
      <let name="class2" value="contains(' WS KJ RS KU ZY ZP LY LX SJ YJ WY MT SW ', concat(' ', $p2, ' '))"/>
      <let name="year3" value="string-length($p3) = 4 and number($p3) >= 1800 and number($p3) &lt;= 2099"/>
      <let name="retention4" value="string-length($p4) = 1 or starts-with($p4, 'D') or contains($periods, concat(' ', $p4, '='))"/>
      <let name="item5" value="number($p6) >= 0"/>
      <let name="form1" value="$has6 and $fonds1 and $class2 and $year3 and $retention4 and $item5"/>
      <let name="item6" value="number($p5) >= 0"/>
      <let name="form2" value="$has5 and $fonds1 and $class2 and $year3 and $retention4 and $item6"/>
      <let name="year7" value="string-length($p2) = 4 and number($p2) >= 1800 and number($p2) &lt;= 2099"/>
      <let name="retention8" value="string-length($p3) = 1 or starts-with($p3, 'D') or contains($periods, concat(' ', $p3, '='))"/>
      <let name="form3" value="$has5 and $fonds1 and $year7 and $retention8 and $item6 and not($form2)"/>
      <let name="item9" value="number($p4) >= 0"/>
      <let name="form4" value="$has4 and $fonds1 and $year7 and $retention8 and $item9"/>
      <let name="class10" value="contains(' WS KJ RS KU ZY ZP LY LX SJ YJ WY MT SW ', concat(' ', $p1, ' '))"/>
      <let name="form5" value="$has5 and $class10 and $year7 and $retention8 and $item6 and not($form2 or $form3)"/>
      <let name="form6" value="$has4 and $class10 and $year7 and $retention8 and $item9 and not($form4)"/>
      <let name="year11" value="string-length($p1) = 4 and number($p1) >= 1800 and number($p1) &lt;= 2099"/>
      <let name="retention12" value="string-length($p2) = 1 or starts-with($p2, 'D') or contains($periods, concat(' ', $p2, '='))"/>
      <let name="form7" value="$has4 and $year11 and $retention12 and $item9 and not($form4 or $form6)"/>
      <let name="item13" value="number($p3) >= 0"/>
      <let name="form8" value="$has3 and $year11 and $retention12 and $item13"/>
      <let name="year14" value="string-length($p4) = 4 and number($p4) >= 1800 and number($p4) &lt;= 2099"/>
      <let name="form9" value="$has6 and $fonds1 and $class2 and $retention8 and $year14 and $item5 and not($form1)"/>
      <let name="form10" value="$has5 and $fonds1 and $class2 and $retention8 and $year14 and $item6 and not($form2 or $form3 or $form5)"/>
      <let name="form11" value="$has5 and $fonds1 and $retention12 and $year3 and $item6 and not($form2 or $form3 or $form5 or $form10)"/>
      <let name="form12" value="$has4 and $fonds1 and $retention12 and $year3 and $item9 and not($form4 or $form6 or $form7)"/>
      <let name="form13" value="$has5 and $class10 and $retention12 and $year3 and $item6 and not($form2 or $form3 or $form5 or $form10 or $form11)"/>
      <let name="form14" value="$has4 and $class10 and $retention12 and $year3 and $item9 and not($form4 or $form6 or $form7 or $form12)"/>
      <let name="retention15" value="string-length($p1) = 1 or starts-with($p1, 'D') or contains($periods, concat(' ', $p1, '='))"/>
      <let name="form15" value="$has4 and $retention15 and $year7 and $item9 and not($form4 or $form6 or $form7 or $form12 or $form14)"/>
      <let name="form16" value="$has3 and $retention15 and $year7 and $item13 and not($form8)"/>
      <let name="period" value="substring(substring-after($periods, concat(' ', ../t:BGQX, '=')), 1, 1)"/>
      <assert flag="reference.parts" role="warning" m:title-zh="档号与各项不一致" m:title-en="Reference code and columns disagree"
              test="not(($form1 or $form2 or $form3 or $form4 or $form9 or $form10 or $form11 or $form12) and ../t:QZH != $p1 and not(number(../t:QZH) = number($p1)))"
              m:zh="与全宗号（QZH）“{../t:QZH}”不一致">
        <name/> disagrees with Fonds number (QZH), which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form2 or $form11 or $form12 or $form13 or $form14) and ../t:ND != $p3 and not(number(../t:ND) = number($p3)) or ($form3 or $form4 or $form5 or $form6 or $form15 or $form16) and ../t:ND != $p2 and not(number(../t:ND) = number($p2)) or ($form7 or $form8) and ../t:ND != $p1 and not(number(../t:ND) = number($p1)) or ($form9 or $form10) and ../t:ND != $p4 and not(number(../t:ND) = number($p4)))"
              m:zh="与年度（ND）“{../t:ND}”不一致">
        <name/> disagrees with Year (ND), which is "<value-of select="../t:ND"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form2) and ../t:BGQX != $p4 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p4, '=')), 1, 1))) or ($form3 or $form4 or $form5 or $form6 or $form9 or $form10) and ../t:BGQX != $p3 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p3, '=')), 1, 1))) or ($form7 or $form8 or $form11 or $form12 or $form13 or $form14) and ../t:BGQX != $p2 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p2, '=')), 1, 1))) or ($form15 or $form16) and ../t:BGQX != $p1 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p1, '=')), 1, 1))))"
              m:zh="与保管期限（BGQX）“{../t:BGQX}”不一致">
        <name/> disagrees with Retention period (BGQX), which is "<value-of select="../t:BGQX"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form9) and ../t:JGWT != $p5 and translate(concat(../t:JGWT, $p5), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', '') = '' or ($form3 or $form5 or $form11 or $form13) and ../t:JGWT != $p4 and translate(concat(../t:JGWT, $p4), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', '') = '' or ($form7 or $form15) and ../t:JGWT != $p3 and translate(concat(../t:JGWT, $p3), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', '') = '')"
              m:zh="与机构或问题（JGWT）“{../t:JGWT}”不一致">
        <name/> disagrees with Department or subject (JGWT), which is "<value-of select="../t:JGWT"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form9) and ../t:JH != $p6 and not(number(../t:JH) = number($p6)) or ($form2 or $form3 or $form5 or $form10 or $form11 or $form13) and ../t:JH != $p5 and not(number(../t:JH) = number($p5)) or ($form4 or $form6 or $form7 or $form12 or $form14 or $form15) and ../t:JH != $p4 and not(number(../t:JH) = number($p4)) or ($form8 or $form16) and ../t:JH != $p3 and not(number(../t:JH) = number($p3)))"
              m:zh="与件号（JH）“{../t:JH}”不一致">
        <name/> disagrees with Item number (JH), which is "<value-of select="../t:JH"/>"
      </assert>
    </rule>
    <rule context="t:photo/t:record/t:DH" m:clause="mulu">
      <let name="rest0" value="concat(translate(., '·.•・‧．', '------'), '-')"/>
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
      <let name="p6" value="substring-before($rest5, '-')"/>
      <let name="rest6" value="substring-after($rest5, '-')"/>
      <let name="p7" value="substring-before($rest6, '-')"/>
      <let name="rest7" value="substring-after($rest6, '-')"/>
      <let name="has4" value="$rest3 != '' and $rest4 = ''"/>
      <let name="has5" value="$rest4 != '' and $rest5 = ''"/>
      <let name="has6" value="$rest5 != '' and $rest6 = ''"/>
      <let name="has7" value="$rest6 != '' and $rest7 = ''"/>
      <let name="periods" value="' 永久=a Y=a 永=a 永久保存=a 永久保管=a 长期=b C=b 长=b 长期保存=b 短期=c D=c 短=c 短期保存=c 30年=d D30=d 定期30年=d 三十年=d 定期三十年=d 10年=e D10=e 定期10年=e 十年=e 定期十年=e'"/>
      <let name="fonds1" value="translate($p1, '0123456789', '') != $p1"/>
      <let name="class2" value="contains(' WS KJ RS KU ZY ZP LY LX SJ YJ WY MT SW ', concat(' ', $p2, ' '))"/>
      <let name="year3" value="string-length($p3) = 4 and number($p3) >= 1800 and number($p3) &lt;= 2099"/>
      <let name="retention4" value="string-length($p4) = 1 or starts-with($p4, 'D') or contains($periods, concat(' ', $p4, '='))"/>
      <let name="group5" value="number($p6) >= 0"/>
      <let name="photo6" value="number($p7) >= 0"/>
      <let name="form1" value="$has7 and $fonds1 and $class2 and $year3 and $retention4 and $group5 and $photo6"/>
      <let name="group7" value="number($p5) >= 0"/>
      <let name="form2" value="$has6 and $fonds1 and $class2 and $year3 and $retention4 and $group7 and $group5"/>
      <let name="year8" value="string-length($p2) = 4 and number($p2) >= 1800 and number($p2) &lt;= 2099"/>
      <let name="retention9" value="string-length($p3) = 1 or starts-with($p3, 'D') or contains($periods, concat(' ', $p3, '='))"/>
      <let name="form3" value="$has6 and $fonds1 and $year8 and $retention9 and $group7 and $group5 and not($form2)"/>
      <let name="group10" value="number($p4) >= 0"/>
      <let name="form4" value="$has5 and $fonds1 and $year8 and $retention9 and $group10 and $group7"/>
      <let name="class11" value="contains(' WS KJ RS KU ZY ZP LY LX SJ YJ WY MT SW ', concat(' ', $p1, ' '))"/>
      <let name="form5" value="$has6 and $class11 and $year8 and $retention9 and $group7 and $group5 and not($form2 or $form3)"/>
      <let name="form6" value="$has5 and $class11 and $year8 and $retention9 and $group10 and $group7 and not($form4)"/>
      <let name="year12" value="string-length($p1) = 4 and number($p1) >= 1800 and number($p1) &lt;= 2099"/>
      <let name="retention13" value="string-length($p2) = 1 or starts-with($p2, 'D') or contains($periods, concat(' ', $p2, '='))"/>
      <let name="form7" value="$has5 and $year12 and $retention13 and $group10 and $group7 and not($form4 or $form6)"/>
      <let name="group14" value="number($p3) >= 0"/>
      <let name="form8" value="$has4 and $year12 and $retention13 and $group14 and $group10"/>
      <let name="year15" value="string-length($p4) = 4 and number($p4) >= 1800 and number($p4) &lt;= 2099"/>
      <let name="form9" value="$has7 and $fonds1 and $class2 and $retention9 and $year15 and $group5 and $photo6 and not($form1)"/>
      <let name="form10" value="$has6 and $fonds1 and $class2 and $retention9 and $year15 and $group7 and $group5 and not($form2 or $form3 or $form5)"/>
      <let name="form11" value="$has6 and $fonds1 and $retention13 and $year3 and $group7 and $group5 and not($form2 or $form3 or $form5 or $form10)"/>
      <let name="form12" value="$has5 and $fonds1 and $retention13 and $year3 and $group10 and $group7 and not($form4 or $form6 or $form7)"/>
      <let name="form13" value="$has6 and $class11 and $retention13 and $year3 and $group7 and $group5 and not($form2 or $form3 or $form5 or $form10 or $form11)"/>
      <let name="form14" value="$has5 and $class11 and $retention13 and $year3 and $group10 and $group7 and not($form4 or $form6 or $form7 or $form12)"/>
      <let name="retention16" value="string-length($p1) = 1 or starts-with($p1, 'D') or contains($periods, concat(' ', $p1, '='))"/>
      <let name="form15" value="$has5 and $retention16 and $year8 and $group10 and $group7 and not($form4 or $form6 or $form7 or $form12 or $form14)"/>
      <let name="form16" value="$has4 and $retention16 and $year8 and $group14 and $group10 and not($form8)"/>
      <let name="period" value="substring(substring-after($periods, concat(' ', ../t:BGQX, '=')), 1, 1)"/>
      <assert flag="reference.parts" role="warning" m:title-zh="档号与各项不一致" m:title-en="Reference code and columns disagree"
              test="not(($form1 or $form2 or $form3 or $form4 or $form9 or $form10 or $form11 or $form12) and ../t:QZH != $p1 and not(number(../t:QZH) = number($p1)))"
              m:zh="与全宗号（QZH）“{../t:QZH}”不一致">
        <name/> disagrees with Fonds number (QZH), which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form2 or $form11 or $form12 or $form13 or $form14) and ../t:ND != $p3 and not(number(../t:ND) = number($p3)) or ($form3 or $form4 or $form5 or $form6 or $form15 or $form16) and ../t:ND != $p2 and not(number(../t:ND) = number($p2)) or ($form7 or $form8) and ../t:ND != $p1 and not(number(../t:ND) = number($p1)) or ($form9 or $form10) and ../t:ND != $p4 and not(number(../t:ND) = number($p4)))"
              m:zh="与年度（ND）“{../t:ND}”不一致">
        <name/> disagrees with Year (ND), which is "<value-of select="../t:ND"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form2) and ../t:BGQX != $p4 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p4, '=')), 1, 1))) or ($form3 or $form4 or $form5 or $form6 or $form9 or $form10) and ../t:BGQX != $p3 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p3, '=')), 1, 1))) or ($form7 or $form8 or $form11 or $form12 or $form13 or $form14) and ../t:BGQX != $p2 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p2, '=')), 1, 1))) or ($form15 or $form16) and ../t:BGQX != $p1 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p1, '=')), 1, 1))))"
              m:zh="与保管期限（BGQX）“{../t:BGQX}”不一致">
        <name/> disagrees with Retention period (BGQX), which is "<value-of select="../t:BGQX"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form9) and ../t:JGWT != $p5 and translate(concat(../t:JGWT, $p5), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', '') = '' or ($form3 or $form5 or $form11 or $form13) and ../t:JGWT != $p4 and translate(concat(../t:JGWT, $p4), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', '') = '' or ($form7 or $form15) and ../t:JGWT != $p3 and translate(concat(../t:JGWT, $p3), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', '') = '')"
              m:zh="与机构或问题（JGWT）“{../t:JGWT}”不一致">
        <name/> disagrees with Department or subject (JGWT), which is "<value-of select="../t:JGWT"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form9) and ../t:ZPZH != $p6 and not(number(../t:ZPZH) = number($p6)) or ($form2 or $form3 or $form5 or $form10 or $form11 or $form13) and ../t:ZPZH != $p5 and not(number(../t:ZPZH) = number($p5)) or ($form4 or $form6 or $form7 or $form12 or $form14 or $form15) and ../t:ZPZH != $p4 and not(number(../t:ZPZH) = number($p4)) or ($form8 or $form16) and ../t:ZPZH != $p3 and not(number(../t:ZPZH) = number($p3)))"
              m:zh="与照片组号（ZPZH）“{../t:ZPZH}”不一致">
        <name/> disagrees with Photo group number (ZPZH), which is "<value-of select="../t:ZPZH"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form9) and ../t:ZH != $p7 and not(number(../t:ZH) = number($p7)) or ($form2 or $form3 or $form5 or $form10 or $form11 or $form13) and ../t:ZH != $p6 and not(number(../t:ZH) = number($p6)) or ($form4 or $form6 or $form7 or $form12 or $form14 or $form15) and ../t:ZH != $p5 and not(number(../t:ZH) = number($p5)) or ($form8 or $form16) and ../t:ZH != $p4 and not(number(../t:ZH) = number($p4)))"
              m:zh="与张号（ZH）“{../t:ZH}”不一致">
        <name/> disagrees with Number in the group (ZH), which is "<value-of select="../t:ZH"/>"
      </assert>
    </rule>
    <rule context="t:av/t:record/t:DH" m:clause="mulu">
      <let name="rest0" value="concat(translate(., '·.•・‧．', '------'), '-')"/>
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
      <let name="p6" value="substring-before($rest5, '-')"/>
      <let name="rest6" value="substring-after($rest5, '-')"/>
      <let name="has3" value="$rest2 != '' and $rest3 = ''"/>
      <let name="has4" value="$rest3 != '' and $rest4 = ''"/>
      <let name="has5" value="$rest4 != '' and $rest5 = ''"/>
      <let name="has6" value="$rest5 != '' and $rest6 = ''"/>
      <let name="periods" value="' 永久=a Y=a 永=a 永久保存=a 永久保管=a 长期=b C=b 长=b 长期保存=b 短期=c D=c 短=c 短期保存=c 30年=d D30=d 定期30年=d 三十年=d 定期三十年=d 10年=e D10=e 定期10年=e 十年=e 定期十年=e'"/>
      <let name="fonds1" value="translate($p1, '0123456789', '') != $p1"/>
      <let name="class2" value="contains(' WS KJ RS KU ZY ZP LY LX SJ YJ WY MT SW ', concat(' ', $p2, ' '))"/>
      <let name="year3" value="string-length($p3) = 4 and number($p3) >= 1800 and number($p3) &lt;= 2099"/>
      <let name="retention4" value="string-length($p4) = 1 or starts-with($p4, 'D') or contains($periods, concat(' ', $p4, '='))"/>
      <let name="item5" value="number($p6) >= 0"/>
      <let name="form1" value="$has6 and $fonds1 and $class2 and $year3 and $retention4 and $item5"/>
      <let name="item6" value="number($p5) >= 0"/>
      <let name="form2" value="$has5 and $fonds1 and $class2 and $year3 and $retention4 and $item6"/>
      <let name="year7" value="string-length($p2) = 4 and number($p2) >= 1800 and number($p2) &lt;= 2099"/>
      <let name="retention8" value="string-length($p3) = 1 or starts-with($p3, 'D') or contains($periods, concat(' ', $p3, '='))"/>
      <let name="form3" value="$has5 and $fonds1 and $year7 and $retention8 and $item6 and not($form2)"/>
      <let name="item9" value="number($p4) >= 0"/>
      <let name="form4" value="$has4 and $fonds1 and $year7 and $retention8 and $item9"/>
      <let name="class10" value="contains(' WS KJ RS KU ZY ZP LY LX SJ YJ WY MT SW ', concat(' ', $p1, ' '))"/>
      <let name="form5" value="$has5 and $class10 and $year7 and $retention8 and $item6 and not($form2 or $form3)"/>
      <let name="form6" value="$has4 and $class10 and $year7 and $retention8 and $item9 and not($form4)"/>
      <let name="year11" value="string-length($p1) = 4 and number($p1) >= 1800 and number($p1) &lt;= 2099"/>
      <let name="retention12" value="string-length($p2) = 1 or starts-with($p2, 'D') or contains($periods, concat(' ', $p2, '='))"/>
      <let name="form7" value="$has4 and $year11 and $retention12 and $item9 and not($form4 or $form6)"/>
      <let name="item13" value="number($p3) >= 0"/>
      <let name="form8" value="$has3 and $year11 and $retention12 and $item13"/>
      <let name="year14" value="string-length($p4) = 4 and number($p4) >= 1800 and number($p4) &lt;= 2099"/>
      <let name="form9" value="$has6 and $fonds1 and $class2 and $retention8 and $year14 and $item5 and not($form1)"/>
      <let name="form10" value="$has5 and $fonds1 and $class2 and $retention8 and $year14 and $item6 and not($form2 or $form3 or $form5)"/>
      <let name="form11" value="$has5 and $fonds1 and $retention12 and $year3 and $item6 and not($form2 or $form3 or $form5 or $form10)"/>
      <let name="form12" value="$has4 and $fonds1 and $retention12 and $year3 and $item9 and not($form4 or $form6 or $form7)"/>
      <let name="form13" value="$has5 and $class10 and $retention12 and $year3 and $item6 and not($form2 or $form3 or $form5 or $form10 or $form11)"/>
      <let name="form14" value="$has4 and $class10 and $retention12 and $year3 and $item9 and not($form4 or $form6 or $form7 or $form12)"/>
      <let name="retention15" value="string-length($p1) = 1 or starts-with($p1, 'D') or contains($periods, concat(' ', $p1, '='))"/>
      <let name="form15" value="$has4 and $retention15 and $year7 and $item9 and not($form4 or $form6 or $form7 or $form12 or $form14)"/>
      <let name="form16" value="$has3 and $retention15 and $year7 and $item13 and not($form8)"/>
      <let name="period" value="substring(substring-after($periods, concat(' ', ../t:BGQX, '=')), 1, 1)"/>
      <assert flag="reference.parts" role="warning" m:title-zh="档号与各项不一致" m:title-en="Reference code and columns disagree"
              test="not(($form1 or $form2 or $form3 or $form4 or $form9 or $form10 or $form11 or $form12) and ../t:QZH != $p1 and not(number(../t:QZH) = number($p1)))"
              m:zh="与全宗号（QZH）“{../t:QZH}”不一致">
        <name/> disagrees with Fonds number (QZH), which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form2 or $form11 or $form12 or $form13 or $form14) and ../t:ND != $p3 and not(number(../t:ND) = number($p3)) or ($form3 or $form4 or $form5 or $form6 or $form15 or $form16) and ../t:ND != $p2 and not(number(../t:ND) = number($p2)) or ($form7 or $form8) and ../t:ND != $p1 and not(number(../t:ND) = number($p1)) or ($form9 or $form10) and ../t:ND != $p4 and not(number(../t:ND) = number($p4)))"
              m:zh="与年度（ND）“{../t:ND}”不一致">
        <name/> disagrees with Year (ND), which is "<value-of select="../t:ND"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form2) and ../t:BGQX != $p4 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p4, '=')), 1, 1))) or ($form3 or $form4 or $form5 or $form6 or $form9 or $form10) and ../t:BGQX != $p3 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p3, '=')), 1, 1))) or ($form7 or $form8 or $form11 or $form12 or $form13 or $form14) and ../t:BGQX != $p2 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p2, '=')), 1, 1))) or ($form15 or $form16) and ../t:BGQX != $p1 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p1, '=')), 1, 1))))"
              m:zh="与保管期限（BGQX）“{../t:BGQX}”不一致">
        <name/> disagrees with Retention period (BGQX), which is "<value-of select="../t:BGQX"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form9) and ../t:JGWT != $p5 and translate(concat(../t:JGWT, $p5), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', '') = '' or ($form3 or $form5 or $form11 or $form13) and ../t:JGWT != $p4 and translate(concat(../t:JGWT, $p4), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', '') = '' or ($form7 or $form15) and ../t:JGWT != $p3 and translate(concat(../t:JGWT, $p3), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', '') = '')"
              m:zh="与机构或问题（JGWT）“{../t:JGWT}”不一致">
        <name/> disagrees with Department or subject (JGWT), which is "<value-of select="../t:JGWT"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="not(($form1 or $form9) and ../t:JH != $p6 and not(number(../t:JH) = number($p6)) or ($form2 or $form3 or $form5 or $form10 or $form11 or $form13) and ../t:JH != $p5 and not(number(../t:JH) = number($p5)) or ($form4 or $form6 or $form7 or $form12 or $form14 or $form15) and ../t:JH != $p4 and not(number(../t:JH) = number($p4)) or ($form8 or $form16) and ../t:JH != $p3 and not(number(../t:JH) = number($p3)))"
              m:zh="与件号（JH）“{../t:JH}”不一致">
        <name/> disagrees with Item number (JH), which is "<value-of select="../t:JH"/>"
      </assert>
    </rule>
  </pattern>
</schema>
