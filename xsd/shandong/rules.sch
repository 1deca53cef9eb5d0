<?xml version="1.0" encoding="UTF-8"?>
<!--
  What shandong.xsd cannot say, in ISO Schematron with XPath 1.0. These rules are mulu's reading, and not official.
  "flag" is the rule's id and "role" its severity. The m: attributes are described in docs/rules.md.
-->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1" queryBinding="xslt">
  <title>Shandong catalogue rules</title>
  <ns prefix="t" uri="urn:mulu:shandong:1"/>

  <include href="../shared/rules.sch"/>

  <pattern id="dates">
    <rule m:on="date start-date end-date" role="error" context="t:QSSJ | t:ZZSJ | t:SJ">
      <extends rule="calendar"/>
    </rule>
  </pattern>

  <pattern id="periods">
    <rule m:on="end-date" m:fields="start=start-date" context="t:ZZSJ">
      <let name="start" value="../t:QSSJ"/>
      <extends rule="order"/>
    </rule>
    <rule m:on="item2/date" context="t:item2/t:record/t:SJ">
      <extends rule="year"/>
    </rule>
    <rule m:on="item1/date" context="t:item1/t:record/t:SJ">
      <let name="other" value="''"/>
      <extends rule="usual-date"/>
    </rule>
  </pattern>

  <pattern id="scope">
    <rule m:on="year date start-date end-date" m:clause="1" context="t:QSSJ | t:ZZSJ | t:SJ | t:ND">
      <extends rule="since-1949"/>
    </rule>
  </pattern>

  <pattern id="usual-values">
    <rule m:on="volume/retention item1/retention" context="t:volume/t:record/t:BGQX | t:item1/t:record/t:BGQX">
      <let name="usual" value="' 永久 长期 短期 '"/>
      <extends rule="usual-retention"/>
    </rule>
    <rule m:on="page-count" m:clause="mulu" context="t:YS">
      <extends rule="usual-count"/>
    </rule>
  </pattern>

  <pattern id="lists">
    <rule m:on="volume/creators" context="t:volume/t:record/t:ZRZ">
      <extends rule="names"/>
      <extends rule="three-creators"/>
      <extends rule="full-names"/>
    </rule>
    <!-- The text gives the separator of creators once, for volumes. -->
    <rule m:on="item1/creators item2/creators" m:clause="4.1.2.7" context="t:item1/t:record/t:ZRZ | t:item2/t:record/t:ZRZ">
      <extends rule="names"/>
    </rule>
    <rule m:on="persons" context="t:WJSSRM">
      <extends rule="names"/>
    </rule>
    <rule m:on="classes" m:words="listRight=separator" context="t:FLH">
      <let name="listRight" value="'+'"/>
      <let name="listWrong" value="';；、,， &#x3000;'"/>
      <let name="listOfNames" value="false()"/>
      <let name="semicolon" value="translate(., ';；', '') != ."/>
      <extends rule="separators"/>
      <assert flag="list.separator" role="error"
              test="not($listMisparted and $semicolon)"
              m:zh="各分类号之间应以“{$listRight}”连接">
        <name/> should join class numbers with <value-of select="$listRight"/>
      </assert>
      <assert flag="list.separator" role="warning"
              test="$listMisparted = ($listStray and $semicolon)"
              m:zh="各分类号之间应以“{$listRight}”连接">
        <name/> should join class numbers with <value-of select="$listRight"/>
      </assert>
    </rule>
    <rule m:on="subjects official-subjects keywords" m:words="listRight=separator" context="t:DAZTC | t:GWZTC | t:ZTC | t:GJC">
      <let name="listRight" value="' '"/>
      <let name="listWrong" value="';；、,，'"/>
      <let name="listOfNames" value="false()"/>
      <let name="semicolon" value="translate(., ';；', '') != ."/>
      <extends rule="separators"/>
      <assert flag="list.separator" role="error"
              test="not($listMisparted and $semicolon)"
              m:zh="多个词之间应以空格间隔">
        <name/> should separate terms with a space
      </assert>
      <assert flag="list.separator" role="warning"
              test="$listMisparted = ($listStray and $semicolon) or contains(translate(., '0123456789', '9999999999'), '9,999')"
              m:zh="多个词之间应以空格间隔">
        <name/> should separate terms with a space
      </assert>
    </rule>
  </pattern>

  <!-- A bracketed number that 号 follows is a serial. Old numbers give the year in two figures, ahead of the serial. -->
  <pattern id="document-number">
    <rule m:on="document-numbers" context="t:WJBH">
      <let name="plain" value="translate(., '(（［【﹝〖)）］】﹞〗', '[[[[[[]]]]]]')"/>
      <let name="figures" value="translate($plain, '〇○零一二三四五六七八九{｛《〈&lt;＜「『﹙﹛〘〚‹«⟨❲}｝》〉>＞」』﹚﹜〙〛›»⟩❳年 ',
                                           '000123456789[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]')"/>
      <let name="shape" value="translate($figures, '012345678', '999999999')"/>
      <let name="longYear" value="contains($shape, '[9999]') and not(starts-with(substring-after($shape, '[9999]'), '号'))
                                  and (contains($figures, '[18') or contains($figures, '[19') or contains($figures, '[20'))"/>
      <let name="plainFault" value="$longYear and contains(translate($plain, '0123456789', '9999999999'), '[9999]')
                                    and (substring(substring-after($plain, '[19'), 3, 1) = ']' or substring(substring-after($plain, '[20'), 3, 1) = ']')"/>
      <extends rule="arabic"/>
      <assert flag="number.brackets" role="error" m:title-zh="文件编号的括号不对" m:title-en="Wrong brackets in a number"
              test="not($plainFault)"
              m:zh="的年度应使用“〔〕”">
        <name/> should have its year in 〔〕
      </assert>
      <assert flag="number.brackets" role="warning"
              test="$plainFault or not($longYear or contains(., '〔') != contains(., '〕') or contains($shape, '〔9999]')
                    or contains($shape, '[9999〕')
                    or (contains($shape, '[99]') and not(starts-with(substring-after($shape, '[99]'), '号'))
                        and contains(substring-after($shape, '[99]'), '9')
                        and (not(contains(substring-before($shape, '[99]'), '9')) or contains(substring-before($shape, '[99]'), ';'))))"
              m:zh="的年度应使用“〔〕”">
        <name/> should have its year in 〔〕
      </assert>
      <assert flag="list.separator" role="warning"
              test="not(contains(substring-after(., '号'), '号')) or translate(., ';；', '') != ."
              m:zh="多个文件编号之间应以“;”隔开">
        <name/> should separate document numbers with ;
      </assert>
    </rule>
  </pattern>

  <!-- A blank access mark means open. -->
  <pattern id="secrecy">
    <rule m:on="item1/security" m:fields="mark=item1/review" m:subject="item1/review"
          subject="../t:JMHK" context="t:item1/t:record/t:MJ">
      <let name="mark" value="../t:JMHK"/>
      <let name="open" value="not($mark)"/>
      <extends rule="secret-open"/>
    </rule>
    <rule m:on="item2/security" m:fields="mark=item2/access" m:subject="item2/access"
          subject="../t:KZBZ" context="t:item2/t:record/t:MJ">
      <let name="mark" value="../t:KZBZ"/>
      <let name="open" value="not($mark)"/>
      <extends rule="secret-open"/>
    </rule>
    <rule m:on="disclosure" context="t:XXGKXX">
      <extends rule="disclosure"/>
    </rule>
    <rule m:on="disclosure-reason" context="t:XXBGKYY">
      <extends rule="disclosure-reason"/>
    </rule>
    <rule m:on="secrecy-term" m:fields="level=security" context="t:BMQX">
      <let name="level" value="../t:MJ"/>
      <let name="limit" value="10 * number($level = '秘密') + 20 * number($level = '机密') + 30 * number($level = '绝密')"/>
      <let name="term" value="translate(substring-before(concat(., '年'), '年'), '一二两三四五六七八九 ', '1223456789')"/>
      <let name="tens" value="substring-before($term, '十')"/>
      <let name="spelled" value="10 * number(concat('0', $tens)) + 10 * number(starts-with($term, '十'))
                                 + number(concat('0', substring-after($term, '十')))"/>
      <assert flag="secrecy.term" role="warning" m:title-zh="保密期限过长" m:title-en="Secrecy term too long"
              test="$limit = 0 or not((number($term) > $limit and number($term) &lt; 1000) or $spelled > $limit or . = '长期' or . = '永久')"
              m:zh="超过了{$level}级通常的 {$limit} 年上限">
        <name/> is beyond the <value-of select="$limit"/> years usual for <value-of select="$level"/>
      </assert>
    </rule>
  </pattern>

  <pattern id="codes">
    <rule m:on="microform" context="t:SWH">
      <let name="shape" value="translate(substring(., 2), '0123456789', '9999999999')"/>
      <let name="item" value="substring('-999', 1, 4 * number(local-name(../..) != 'volume'))"/>
      <let name="lettered" value="contains('ABCDEFGHIJKLMNOPQRSTUVWXYZ', substring(., 1, 1))"/>
      <let name="fiche" value="substring($shape, 5, string-length($shape) - 4 - string-length($item))"/>
      <let name="framed" value="$lettered and $shape = concat('999-', $fiche, $item)"/>
      <let name="onFiche" value="$fiche != '' and translate($fiche, '9', '') = ''"/>
      <assert flag="microform.form" role="error" m:title-zh="缩微号结构不对" m:title-en="Malformed microform number"
              test="$framed and ($fiche = '999-999' or $onFiche)"
              m:zh="应形如 A017-056-001{translate($item, '9', '1')}（胶卷）或 A017-00056{translate($item, '9', '1')}（平片）">
        <name/> should be like A017-056-001<value-of select="translate($item, '9', '1')"/> for film or A017-00056<value-of select="translate($item, '9', '1')"/> for fiche
      </assert>
      <assert flag="microform.form" role="warning"
              test="not($framed and $onFiche) or $fiche = '99999'"
              m:zh="的平片号不是通常的五位数">
        <name/> has a fiche number that is not the usual five digits
      </assert>
    </rule>
    <rule m:on="electronic-id" context="t:DZWDH">
      <let name="disc" value="substring-before(substring(., 9), '-')"/>
      <assert flag="electronic.form" role="warning" m:title-zh="电子文档号非推荐格式" m:title-en="Unusual electronic number"
              test="(starts-with(., 'CD-') or starts-with(., 'MT-') or starts-with(., 'MD-'))
                    and translate(substring(., 5, 4), '0123456789', '9999999999') = '999-' and translate($disc, '0123456789', '9999999999') = '99'
                    and substring-after(substring(., 9), '-') != ''"
              m:zh="不是推荐的格式，如 CD-A017-01-0007.PDF">
        <name/> is not in the recommended form, such as CD-A017-01-0007.PDF
      </assert>
    </rule>
    <rule m:on="condition" context="t:WJZK">
      <let name="marks" value="translate(., 'PBCD;；、,，+ ', '')"/>
      <assert flag="condition.code" role="error" m:title-zh="文件状况代码不对" m:title-en="Unknown condition"
              test="translate($marks, '破褪老其损变化他', '') = '' and translate(., ';；、,，+ ', '') != ''
                    and (translate($marks, '破损', '') = $marks or contains(., '破损'))
                    and (translate($marks, '褪变', '') = $marks or contains(., '褪变'))
                    and (translate($marks, '老化', '') = $marks or contains(., '老化'))
                    and (translate($marks, '其他', '') = $marks or contains(., '其他'))"
              m:zh="应为破损、褪变、老化、其他，或其字母代码 P、B、C、D">
        <name/> should be 破损, 褪变, 老化 or 其他, or their letters P, B, C, D
      </assert>
    </rule>
    <rule m:on="organisation-code" context="t:ZZJGDM">
      <let name="values" value="'0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ'"/>
      <let name="sum" value="3 * string-length(substring-before($values, substring(., 1, 1)))
                             + 7 * string-length(substring-before($values, substring(., 2, 1)))
                             + 9 * string-length(substring-before($values, substring(., 3, 1)))
                             + 10 * string-length(substring-before($values, substring(., 4, 1)))
                             + 5 * string-length(substring-before($values, substring(., 5, 1)))
                             + 8 * string-length(substring-before($values, substring(., 6, 1)))
                             + 4 * string-length(substring-before($values, substring(., 7, 1)))
                             + 2 * string-length(substring-before($values, substring(., 8, 1)))"/>
      <let name="check" value="substring('0X987654321', $sum mod 11 + 1, 1)"/>
      <assert flag="organisation.check" role="error" m:title-zh="组织机构代码校验不符" m:title-en="Organisation code fails its check"
              test="string-length(translate(., '-', '')) != 9 or translate(., concat($values, '-'), '') != ''
                    or substring(., string-length(.)) = $check"
              m:zh="未通过 GB 11714 的校验：由前八位算得的校验码是 {$check}">
        <name/> fails the check of GB 11714: its first eight characters give <value-of select="$check"/>
      </assert>
    </rule>
  </pattern>

  <pattern id="carrier">
    <rule m:on="carrier-size" context="t:ZTGG">
      <extends rule="paper-size"/>
    </rule>
    <rule m:on="carrier-count" m:fields="unit=carrier-unit" context="t:ZTSL">
      <let name="unit" value="../t:ZTDW"/>
      <assert flag="carrier.unit" role="note" m:subject="carrier-unit" subject="../t:ZTDW"
              m:title-zh="载体数量缺单位" m:title-en="Quantity without a unit"
              test="$unit"
              m:zh="应写明单位，如“卷”“册”“张”">
        <name/> should give the unit, such as 卷, 册 or 张
      </assert>
    </rule>
    <rule m:on="carrier-type" context="t:ZTLX">
      <assert flag="carrier.type" role="note" m:title-zh="载体类型少见" m:title-en="Unlisted carrier"
              test="contains('甲骨 金石 简牍 缣帛 纸质 纸张 唱片 胶片 胶卷 磁带 磁盘 光盘', .)"
              m:zh="不在标准列举的载体类型之中">
        <name/> is not among the kinds of carrier that the standard lists
      </assert>
      <assert flag="carrier.paper" role="warning" m:title-zh="纸质载体不必著录" m:title-en="Paper recorded as carrier"
              test="not(starts-with(., '纸') and translate(., '纸质制张本介载体档案文件 ', '') = '')"
              m:zh="为纸张的，一般不予著录">
        <name/> is paper, which is usually not recorded
      </assert>
    </rule>
  </pattern>

  <pattern id="symbols">
    <rule m:on="narrowed" m:clause="5.2" m:words="wide=full-width" context="t:DAGDM | t:DH | t:TM | t:ZRZ | t:QSSJ | t:ZZSJ | t:BGQX | t:JS | t:JMHK | t:FZ | t:FLH | t:DAZTC | t:SWH | t:ZTLX | t:ZTSL | t:ZTDW | t:ZTGG | t:WJBH | t:SJ | t:MJ | t:BMQX | t:YH | t:GB | t:GWZTC | t:WJZK | t:QZH | t:ND | t:JGWT | t:JH | t:YS | t:KZBZ | t:XXGKXX | t:XXBGKYY | t:ZZJGDM | t:HH | t:FJ | t:ZTC | t:GJC | t:WJSSRM">
      <let name="wide" value="'＊＝＋［］（）；：－&#x3000;'"/>
      <extends rule="half-width"/>
    </rule>
  </pattern>

  <!-- Generated from the m:reference of each table in shandong.xsd. Edit that, not this. -->
  <pattern id="reference" m:from="forms">
    <rule context="t:item2/t:record/t:DH">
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
      <let name="has4" value="$rest3 != '' and $rest4 = ''"/>
      <let name="has5" value="$rest4 != '' and $rest5 = ''"/>
      <let name="has6" value="$rest5 != '' and $rest6 = ''"/>
      <let name="periods" value="' 永久=a Y=a 永=a 永久保存=a 永久保管=a 长期=b C=b 长=b 长期保存=b 短期=c D=c 短=c 短期保存=c 30年=d D30=d 定期30年=d 三十年=d 定期三十年=d 10年=e D10=e 定期10年=e 十年=e 定期十年=e'"/>
      <let name="year1" value="string-length($p2) = 4 and number($p2) >= 0 and number($p2) &lt;= 9999"/>
      <let name="retention2" value="string-length($p3) = 1 or starts-with($p3, 'D') or contains($periods, concat(' ', $p3, '='))"/>
      <let name="item3" value="number($p5) >= 0"/>
      <let name="form1" value="$has5 and $year1 and $retention2 and $item3"/>
      <let name="item4" value="number($p4) >= 0"/>
      <let name="form2" value="$has4 and $year1 and $retention2 and $item4"/>
      <let name="year5" value="string-length($p3) = 4 and number($p3) >= 0 and number($p3) &lt;= 9999"/>
      <let name="retention6" value="string-length($p4) = 1 or starts-with($p4, 'D') or contains($periods, concat(' ', $p4, '='))"/>
      <let name="item7" value="number($p6) >= 0"/>
      <let name="form3" value="$has6 and $p2 = 'WS' and $year5 and $retention6 and $item7"/>
      <let name="form4" value="$has5 and $p2 = 'WS' and $year5 and $retention6 and $item3 and not($form1)"/>
      <let name="retention8" value="string-length($p2) = 1 or starts-with($p2, 'D') or contains($periods, concat(' ', $p2, '='))"/>
      <let name="form5" value="$has5 and $retention8 and $year5 and $item3 and not($form1 or $form4)"/>
      <let name="form6" value="$has4 and $retention8 and $year5 and $item4 and not($form2)"/>
      <let name="year9" value="string-length($p4) = 4 and number($p4) >= 0 and number($p4) &lt;= 9999"/>
      <let name="form7" value="$has6 and $p2 = 'WS' and $retention2 and $year9 and $item7 and not($form3)"/>
      <let name="form8" value="$has5 and $p2 = 'WS' and $retention2 and $year9 and $item3 and not($form1 or $form4 or $form5)"/>
      <let name="period" value="substring(substring-after($periods, concat(' ', ../t:BGQX, '=')), 1, 1)"/>
      <assert flag="reference.parts" role="error" m:title-zh="档号与各项不一致" m:title-en="Reference code and columns disagree"
              test="not(($form1 or $form2 or $form3 or $form4 or $form5 or $form6 or $form7 or $form8) and ../t:QZH != $p1 and not(number(../t:QZH) = number($p1)))"
              m:zh="与全宗号（QZH）“{../t:QZH}”不一致">
        <name/> disagrees with Fonds number (QZH), which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not(($form1 or $form2) and ../t:ND != $p2 and not(number(../t:ND) = number($p2)) or ($form3 or $form4 or $form5 or $form6) and ../t:ND != $p3 and not(number(../t:ND) = number($p3)) or ($form7 or $form8) and ../t:ND != $p4 and not(number(../t:ND) = number($p4)))"
              m:zh="与年度（ND）“{../t:ND}”不一致">
        <name/> disagrees with Year (ND), which is "<value-of select="../t:ND"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not(($form1 or $form2 or $form7 or $form8) and ../t:BGQX != $p3 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p3, '=')), 1, 1))) or ($form3 or $form4) and ../t:BGQX != $p4 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p4, '=')), 1, 1))) or ($form5 or $form6) and ../t:BGQX != $p2 and $period and not(starts-with($period, substring(substring-after($periods, concat(' ', $p2, '=')), 1, 1))))"
              m:zh="与保管期限（BGQX）“{../t:BGQX}”不一致">
        <name/> disagrees with Retention period (BGQX), which is "<value-of select="../t:BGQX"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not(($form1 or $form5) and ../t:JGWT != $p4 and not(number(../t:JGWT) = number($p4)) or ($form3 or $form7) and ../t:JGWT != $p5 and not(number(../t:JGWT) = number($p5)) or ($form2 or $form4 or $form6 or $form8) and ../t:JGWT)"
              m:zh="与机构或问题（JGWT）“{../t:JGWT}”不一致">
        <name/> disagrees with Department or subject (JGWT), which is "<value-of select="../t:JGWT"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not(($form1 or $form4 or $form5 or $form8) and ../t:JH != $p5 and not(number(../t:JH) = number($p5)) or ($form2 or $form6) and ../t:JH != $p4 and not(number(../t:JH) = number($p4)) or ($form3 or $form7) and ../t:JH != $p6 and not(number(../t:JH) = number($p6)))"
              m:zh="与件号（JH）“{../t:JH}”不一致">
        <name/> disagrees with Item number (JH), which is "<value-of select="../t:JH"/>"
      </assert>
    </rule>
  </pattern>
</schema>
