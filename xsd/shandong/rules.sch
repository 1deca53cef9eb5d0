<?xml version="1.0" encoding="UTF-8"?>
<!--
  What shandong.xsd cannot say, in ISO Schematron with XPath 1.0. These rules are mulu's reading, and not official.
  "flag" is the rule's id and "role" its severity. The clause is that of the field, unless m:clause gives another.
  m:zh is the message in Chinese, with XPath in braces.
-->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1" queryBinding="xslt">
  <title>Shandong catalogue rules</title>
  <ns prefix="t" uri="urn:mulu:shandong:1"/>

  <include href="../shared/rules.sch"/>

  <!-- JGWT is an optional column, so a 档号 may name a department that the record does not. -->
  <pattern id="reference">
    <rule context="t:item2/t:record/t:DH">
      <let name="body" value="substring(., 6 + 3 * number(substring(., 6, 3) = 'WS·'))"/>
      <let name="first" value="substring-before($body, '-')"/>
      <let name="second" value="substring-before(substring-after($body, '-'), '-')"/>
      <let name="tail" value="substring-after(substring-after($body, '-'), '-')"/>
      <let name="whole" value="substring(., 5, 1) = '-' and $tail != '' and not(contains(substring-after($tail, '-'), '-'))"/>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:QZH != substring(., 1, 4))"
              m:zh="与 QZH“{../t:QZH}”不一致">
        <name/> disagrees with QZH, which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:ND != $first and ../t:ND != $second)"
              m:zh="与 ND“{../t:ND}”不一致">
        <name/> disagrees with ND, which is "<value-of select="../t:ND"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:BGQX != $first and ../t:BGQX != $second
                    and contains(' Y C D D30 D10 ', concat(' ', ../t:BGQX, ' ')))"
              m:zh="与 BGQX“{../t:BGQX}”不一致">
        <name/> disagrees with BGQX, which is "<value-of select="../t:BGQX"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:JGWT != substring-before($tail, '-'))"
              m:zh="与 JGWT“{../t:JGWT}”不一致">
        <name/> disagrees with JGWT, which is "<value-of select="../t:JGWT"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($whole and ../t:JH != substring(., string-length(.) - 3))
                    or number(../t:JH) = substring(., string-length(.) - 3)"
              m:zh="与 JH“{../t:JH}”不一致">
        <name/> disagrees with JH, which is "<value-of select="../t:JH"/>"
      </assert>
    </rule>
  </pattern>

  <pattern id="dates">
    <rule context="t:SJ | t:QSSJ | t:ZZSJ" role="error">
      <extends rule="calendar"/>
    </rule>
  </pattern>

  <pattern id="periods">
    <rule context="t:ZZSJ">
      <let name="start" value="string(../t:QSSJ)"/>
      <extends rule="order"/>
    </rule>
    <rule context="t:item2/t:record/t:SJ">
      <extends rule="year"/>
    </rule>
    <rule context="t:item1/t:record/t:SJ">
      <let name="other" value="''"/>
      <extends rule="usual-date"/>
    </rule>
  </pattern>

  <pattern id="usual-values">
    <rule context="t:volume/t:record/t:BGQX | t:item1/t:record/t:BGQX">
      <let name="usual" value="' 永久 长期 短期 '"/>
      <extends rule="usual-retention"/>
    </rule>
    <rule context="t:YS">
      <extends rule="usual-count"/>
    </rule>
  </pattern>

  <pattern id="lists">
    <rule context="t:volume/t:record/t:ZRZ">
      <extends rule="names"/>
      <extends rule="three-creators"/>
    </rule>
    <rule context="t:ZRZ | t:WJSSRM">
      <extends rule="names"/>
    </rule>
    <rule context="t:FLH">
      <assert flag="list.separator" role="error"
              test="translate(., ';；', '') = ."
              m:zh="各分类号之间应以“+”连接">
        <name/> should join class numbers with +
      </assert>
      <assert flag="list.separator" role="warning"
              test="translate(., '、,，', '') = ."
              m:zh="各分类号之间应以“+”连接">
        <name/> should join class numbers with +
      </assert>
    </rule>
    <rule context="t:DAZTC | t:GWZTC | t:ZTC | t:GJC">
      <assert flag="list.separator" role="error"
              test="translate(., ';；', '') = ."
              m:zh="多个词之间应以空格间隔">
        <name/> should separate terms with a space
      </assert>
      <assert flag="list.separator" role="warning"
              test="translate(., '、,，', '') = ."
              m:zh="多个词之间应以空格间隔">
        <name/> should separate terms with a space
      </assert>
    </rule>
  </pattern>

  <pattern id="document-number">
    <rule context="t:WJBH">
      <let name="plain" value="translate(., '(（［【﹝〖)）］】﹞〗', '[[[[[[]]]]]]')"/>
      <assert flag="number.brackets" role="error"
              test="not(contains(translate($plain, '0123456789', '9999999999'), '[9999]')
                    and (substring(substring-after($plain, '[19'), 3, 1) = ']' or substring(substring-after($plain, '[20'), 3, 1) = ']'))"
              m:zh="的年度应使用“〔〕”">
        <name/> should have its year in 〔〕
      </assert>
      <assert flag="list.separator" role="warning"
              test="not(contains(., '号、') or contains(., '号,') or contains(., '号，'))"
              m:zh="多个文件编号之间应以“;”隔开">
        <name/> should separate document numbers with ;
      </assert>
    </rule>
  </pattern>

  <!-- A blank access mark means open. -->
  <pattern id="secrecy">
    <rule context="t:item1/t:record/t:MJ">
      <assert flag="access.secret" role="warning" subject="../t:JMHK"
              test="../t:JMHK or . = '公开' or . = '国内' or . = '内部' or . = '限制'"
              m:zh="表示开放，但密级为“{.}”">
        <name/> marks the record open, but its security level is <value-of select="."/>
      </assert>
    </rule>
    <rule context="t:item2/t:record/t:MJ">
      <assert flag="access.secret" role="warning" subject="../t:KZBZ"
              test="../t:KZBZ or . = '公开' or . = '国内' or . = '内部' or . = '限制'"
              m:zh="表示开放，但密级为“{.}”">
        <name/> marks the record open, but its security level is <value-of select="."/>
      </assert>
    </rule>
    <rule context="t:XXGKXX">
      <extends rule="disclosure"/>
    </rule>
    <rule context="t:BMQX">
      <let name="limit" value="10 * number(../t:MJ = '秘密') + 20 * number(../t:MJ = '机密') + 30 * number(../t:MJ = '绝密')"/>
      <let name="term" value="translate(substring-before(concat(., '年'), '年'), '一二两三四五六七八九 ', '1223456789')"/>
      <let name="tens" value="substring-before($term, '十')"/>
      <let name="spelled" value="10 * number(concat('0', $tens)) + 10 * number(starts-with($term, '十'))
                                 + number(concat('0', substring-after($term, '十')))"/>
      <assert flag="secrecy.term" role="warning"
              test="$limit = 0 or not(($term > $limit and $term &lt; 1000) or $spelled > $limit or . = '长期' or . = '永久')"
              m:zh="超过了{../t:MJ}级通常的 {$limit} 年上限">
        <name/> is beyond the <value-of select="$limit"/> years usual for <value-of select="../t:MJ"/>
      </assert>
    </rule>
  </pattern>

  <pattern id="codes">
    <rule context="t:SWH">
      <let name="shape" value="translate(substring(., 2), '0123456789', '9999999999')"/>
      <let name="item" value="substring('-999', 1, 4 * number(local-name(../..) != 'volume'))"/>
      <let name="lettered" value="contains('ABCDEFGHIJKLMNOPQRSTUVWXYZ', substring(., 1, 1))"/>
      <let name="fiche" value="substring($shape, 5, string-length($shape) - 4 - string-length($item))"/>
      <let name="framed" value="$lettered and $shape = concat('999-', $fiche, $item)"/>
      <let name="onFiche" value="$fiche != '' and translate($fiche, '9', '') = ''"/>
      <assert flag="microform.form" role="error"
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
    <rule context="t:DZWDH">
      <let name="disc" value="substring-before(substring(., 9), '-')"/>
      <assert flag="electronic.form" role="warning"
              test="(starts-with(., 'CD-') or starts-with(., 'MT-') or starts-with(., 'MD-'))
                    and translate(substring(., 5, 4), '0123456789', '9999999999') = '999-' and translate($disc, '0123456789', '9999999999') = '99'
                    and substring-after(substring(., 9), '-') != ''"
              m:zh="不是推荐的格式，如 CD-A017-01-0007.PDF">
        <name/> is not in the recommended form, such as CD-A017-01-0007.PDF
      </assert>
    </rule>
    <rule context="t:WJZK">
      <let name="marks" value="translate(., 'PBCD;；、,，+ ', '')"/>
      <assert flag="condition.code" role="error"
              test="translate($marks, '破褪老其损变化他', '') = '' and translate(., ';；、,，+ ', '') != ''
                    and (translate($marks, '破损', '') = $marks or contains(., '破损'))
                    and (translate($marks, '褪变', '') = $marks or contains(., '褪变'))
                    and (translate($marks, '老化', '') = $marks or contains(., '老化'))
                    and (translate($marks, '其他', '') = $marks or contains(., '其他'))"
              m:zh="应为破损、褪变、老化、其他，或其字母代码 P、B、C、D">
        <name/> should be 破损, 褪变, 老化 or 其他, or their letters P, B, C, D
      </assert>
    </rule>
    <rule context="t:ZZJGDM">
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
      <assert flag="organisation.check" role="error"
              test="string-length(translate(., '-', '')) != 9 or translate(., concat($values, '-'), '') != ''
                    or substring(., string-length(.)) = $check"
              m:zh="未通过 GB 11714 的校验：由前八位算得的校验码是 {$check}">
        <name/> fails the check of GB 11714: its first eight characters give <value-of select="$check"/>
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
      <assert flag="carrier.unit" role="note" subject="../t:ZTDW"
              test="../t:ZTDW"
              m:zh="应写明单位，如“卷”“册”“张”">
        <name/> should give the unit, such as 卷, 册 or 张
      </assert>
    </rule>
    <rule context="t:ZTLX">
      <assert flag="carrier.type" role="note"
              test="contains('甲骨 金石 简牍 缣帛 纸质 纸张 唱片 胶片 胶卷 磁带 磁盘 光盘', .)"
              m:zh="不在标准列举的载体类型之中">
        <name/> is not among the kinds of carrier that the standard lists
      </assert>
    </rule>
  </pattern>

  <pattern id="symbols">
    <rule m:clause="5.2" context="t:record/*">
      <let name="wide" value="'＊＝＋［］（）；：－&#x3000;'"/>
      <extends rule="half-width"/>
    </rule>
  </pattern>
</schema>
