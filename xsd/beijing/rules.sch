<?xml version="1.0" encoding="UTF-8"?>
<!--
  What beijing.xsd cannot say, in ISO Schematron with XPath 1.0. These rules are mulu's reading, and not official.
  "flag" is the rule's id and "role" its severity. The m: attributes are described in docs/rules.md.
-->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1" queryBinding="xslt">
  <title>Beijing catalogue rules</title>
  <ns prefix="t" uri="urn:mulu:beijing:1"/>

  <include href="../shared/rules.sch"/>

  <pattern id="dates">
    <rule m:on="date start-date end-date residence-date" role="error" context="t:QSSJ | t:ZZSJ | t:WQS | t:WZS | t:XCRQ | t:DJRQ | t:ZGRQ | t:XXSJ | t:FCSJ | t:RHSJ | t:FZRQ">
      <extends rule="calendar"/>
    </rule>
  </pattern>

  <pattern id="periods">
    <rule m:on="end-date" m:fields="start=start-date" context="t:ZZSJ | t:WZS">
      <let name="start" value="../t:QSSJ | ../t:WQS"/>
      <extends rule="order"/>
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
    <!-- A marriage certificate's number is copied as it stands (4.4.2.5). -->
    <rule m:on="photo item track digital-image negative copies see-also document-numbers property/certificate address"
          m:clause="5.3" context="t:DAFZH | t:WH | t:DAFZ | t:RHDZ | t:DZ | t:FCZH | t:ZPH | t:SZYXH | t:DPH | t:CJH | t:WJBH | t:GDH">
      <extends rule="arabic"/>
    </rule>
    <rule m:on="page-count" m:clause="5.3" context="t:volume/t:record/t:YS">
      <extends rule="usual-count"/>
    </rule>
    <rule m:on="sex" m:clause="mulu" context="t:XB">
      <assert flag="sex.unusual" role="warning" m:title-zh="性别写法少见" m:title-en="Unusual sex"
              test=". = '男' or . = '女'"
              m:zh="既不是“男”也不是“女”">
        <name/> is neither 男 nor 女
      </assert>
    </rule>
  </pattern>

  <pattern id="secrecy">
    <rule m:on="access" m:words="opening=open-marks" context="t:KFZT">
      <let name="opening" value="' 开放 是 已开放 向社会开放 '"/>
      <let name="open" value="contains($opening, concat(' ', ., ' '))"/>
      <extends rule="secret-open"/>
    </rule>
  </pattern>

  <pattern id="lists">
    <rule m:on="former-names" m:words="listRight=separator" context="t:CYMC">
      <let name="listRight" value="'、'"/>
      <let name="listWrong" value="';；,，'"/>
      <let name="listOfNames" value="true()"/>
      <extends rule="separators"/>
      <assert flag="list.separator" role="error"
              test="not($listMisparted and translate(., ';；', '') != .)"
              m:zh="曾用名称之间应以“{$listRight}”相隔">
        <name/> should separate former names with <value-of select="$listRight"/>
      </assert>
      <assert flag="list.separator" role="warning"
              test="$listMisparted or not($listStray and translate(., ';；', '') != .)"
              m:zh="曾用名称之间应以“{$listRight}”相隔">
        <name/> should separate former names with <value-of select="$listRight"/>
      </assert>
    </rule>
    <rule m:on="marriage/names" m:words="listRight=separator" context="t:marriage/t:record/t:XM">
      <let name="listRight" value="' '"/>
      <let name="listWrong" value="';；,，、/'"/>
      <let name="listOfNames" value="true()"/>
      <extends rule="separators"/>
      <assert flag="list.separator" role="error"
              test="not($listMisparted and translate(., ';；/', '') != .)"
              m:zh="双方之间应以空格隔开">
        <name/> should separate the two with a space
      </assert>
    </rule>
    <rule m:on="identity-numbers" context="t:SFZH">
      <assert flag="list.separator" role="error"
              test="translate(., ';；,，、/', '') = ."
              m:zh="双方之间应以空格隔开">
        <name/> should separate the two with a space
      </assert>
    </rule>
  </pattern>

  <!-- A foreign name may hold spaces and commas, and a space may pad a name of two characters. -->
  <pattern id="persons">
    <rule m:on="marriage/names identity-numbers" context="t:marriage/t:record/t:XM | t:SFZH">
      <let name="second" value="substring-after(normalize-space(translate(., '&#x3000;;；,，、/', '       ')), ' ')"/>
      <assert flag="names.pair" role="warning" m:title-zh="不是双方当事人" m:title-en="Not the two parties"
              test="$second != '' and not(contains($second, '等')) and (not(contains($second, ' ')) or substring($second, 2, 1) = ' '
                    or string-length(substring-before(., ' ')) = 1 or substring($second, string-length($second) - 1, 1) = ' '
                    or translate(., '()（）ABCDEFGHIJKLMNOPQRSTUVWYZabcdefghijklmnopqrstuvwyz', '') != .)"
              m:zh="应著录双方，并以空格隔开">
        <name/> should give both parties, with a space between them
      </assert>
    </rule>
    <rule m:on="recruitment/names youth-sent/names youth-return/names" context="t:recruitment/t:record/t:XM | t:youth-sent/t:record/t:XM | t:youth-return/t:record/t:XM">
      <let name="text" value="translate(., '（）&#x3000;', '() ')"/>
      <let name="name" value="normalize-space(concat(substring-before(concat($text, '('), '('), substring-after($text, ')')))"/>
      <let name="foreign" value="translate($name, 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz', '') != $name"/>
      <assert flag="names.single" role="warning" m:title-zh="一条记录多人" m:title-en="Several people in one record"
              test="translate($name, ';；、/／+&amp;', '') = $name and ($foreign or translate($name, ',，', '') = $name)
                    and not(contains(substring($text, 3), '等') or contains(translate($text, '012345678名', '999999999人'), '9人'))
                    and ($foreign or string-length($name) &lt; 5 or (substring($name, 2, 1) = ' ' and string-length($name) = 5)
                         or not(contains(translate(substring($name, 3, 2), '和与及', '   '), ' ') or contains($name, ' ')))"
              m:zh="应只著录一人：以个人为单位分别著录">
        <name/> should name one person: each has a record of their own
      </assert>
    </rule>
    <rule m:on="archive-name creators employer former-employer school" context="t:DAGMC | t:ZRZ | t:ZGDW | t:YDW | t:XX">
      <extends rule="full-names"/>
    </rule>
  </pattern>

  <!-- GB 11643 gives 18-digit numbers a check digit. Older and foreign documents have other forms, and pass. -->
  <pattern id="identity-numbers">
    <rule m:on="identity-numbers" m:clause="mulu" context="t:SFZH">
      <let name="both" value="concat(normalize-space(translate(., 'x;,、/', 'X    ')), ' ')"/>
      <let name="his" value="substring-before($both, ' ')"/>
      <let name="hers" value="substring-before(substring-after($both, ' '), ' ')"/>
      <let name="hisSum" value="7 * number(substring($his, 1, 1)) + 9 * number(substring($his, 2, 1)) + 10 * number(substring($his, 3, 1))
                                + 5 * number(substring($his, 4, 1)) + 8 * number(substring($his, 5, 1)) + 4 * number(substring($his, 6, 1))
                                + 2 * number(substring($his, 7, 1)) + 1 * number(substring($his, 8, 1)) + 6 * number(substring($his, 9, 1))
                                + 3 * number(substring($his, 10, 1)) + 7 * number(substring($his, 11, 1)) + 9 * number(substring($his, 12, 1))
                                + 10 * number(substring($his, 13, 1)) + 5 * number(substring($his, 14, 1)) + 8 * number(substring($his, 15, 1))
                                + 4 * number(substring($his, 16, 1)) + 2 * number(substring($his, 17, 1))"/>
      <let name="herSum" value="7 * number(substring($hers, 1, 1)) + 9 * number(substring($hers, 2, 1)) + 10 * number(substring($hers, 3, 1))
                                + 5 * number(substring($hers, 4, 1)) + 8 * number(substring($hers, 5, 1)) + 4 * number(substring($hers, 6, 1))
                                + 2 * number(substring($hers, 7, 1)) + 1 * number(substring($hers, 8, 1)) + 6 * number(substring($hers, 9, 1))
                                + 3 * number(substring($hers, 10, 1)) + 7 * number(substring($hers, 11, 1)) + 9 * number(substring($hers, 12, 1))
                                + 10 * number(substring($hers, 13, 1)) + 5 * number(substring($hers, 14, 1)) + 8 * number(substring($hers, 15, 1))
                                + 4 * number(substring($hers, 16, 1)) + 2 * number(substring($hers, 17, 1))"/>
      <assert flag="identity.form" role="warning" m:title-zh="身份证号位数或日期不对" m:title-en="Malformed identity number"
              test="not(string-length($his) > 13 and translate($his, '0123456789X', '') = '')
                    or (string-length($his) = 15 and number($his) >= 0 and number(substring($his, 9, 2)) &lt; 13 and number(substring($his, 11, 2)) &lt; 32)
                    or (string-length($his) = 18 and $hisSum >= 0 and number(substring($his, 11, 2)) &lt; 13 and number(substring($his, 13, 2)) &lt; 32)"
              m:zh="中的 {$his} 不像身份证号：应为 15 位或 18 位，并含出生日期">
        <name/> has a number that is not 15 or 18 characters with a date of birth in them: <value-of select="$his"/>
      </assert>
      <assert flag="identity.form" role="warning"
              test="not(string-length($hers) > 13 and translate($hers, '0123456789X', '') = '')
                    or (string-length($hers) = 15 and number($hers) >= 0 and number(substring($hers, 9, 2)) &lt; 13 and number(substring($hers, 11, 2)) &lt; 32)
                    or (string-length($hers) = 18 and $herSum >= 0 and number(substring($hers, 11, 2)) &lt; 13 and number(substring($hers, 13, 2)) &lt; 32)"
              m:zh="中的 {$hers} 不像身份证号：应为 15 位或 18 位，并含出生日期">
        <name/> has a number that is not 15 or 18 characters with a date of birth in them: <value-of select="$hers"/>
      </assert>
      <assert flag="identity.check" role="warning" m:title-zh="身份证号校验不符" m:title-en="Identity number fails its check"
              test="not(string-length($his) = 18 and $hisSum >= 0)
                    or substring($his, 18) = substring('10X98765432', $hisSum mod 11 + 1, 1)"
              m:zh="中的 {$his} 校验码不符">
        <name/> has a number that fails its check digit: <value-of select="$his"/>
      </assert>
      <assert flag="identity.check" role="warning"
              test="not(string-length($hers) = 18 and $herSum >= 0)
                    or substring($hers, 18) = substring('10X98765432', $herSum mod 11 + 1, 1)"
              m:zh="中的 {$hers} 校验码不符">
        <name/> has a number that fails its check digit: <value-of select="$hers"/>
      </assert>
    </rule>
  </pattern>

  <pattern id="symbols">
    <rule m:on="narrowed" m:clause="5.4" m:words="wide=full-width" context="t:DAGMC | t:QZH | t:QZMC | t:CYMC | t:QSSJ | t:ZZSJ | t:MLH | t:AJH | t:DH | t:DAFZH | t:AJTM | t:WQS | t:WZS | t:YS | t:BGQX | t:KFZT | t:CH | t:YH | t:ZRZ | t:WJTM | t:WH | t:XCRQ | t:FLH | t:ZTC | t:MJ | t:XM | t:SFZH | t:DJRQ | t:DJXZ | t:ZSZH | t:CBJGMC | t:DAFZ | t:ZGDW | t:DWXZ | t:YDW | t:ZGRQ | t:XB | t:XX | t:XXSJ | t:XXDD | t:FCSJ | t:RHSJ | t:RHDZ | t:YZ | t:DZ | t:FCZH | t:FZRQ | t:ZPH | t:SZYXH | t:DPH | t:CJH | t:SYZ | t:LY | t:TM | t:WZSM | t:PH | t:WJBH | t:GDH | t:ZTLX">
      <let name="wide" value="'&#x3000;！＂＃＄％＆＇（）＊＋，－．／０１２３４５６７８９：；＜＝＞？＠ＡＢＣＤＥＦＧＨＩＪＫＬＭＮＯＰＱＲＳＴＵＶＷＸＹＺ［＼］＾＿｀ａｂｃｄｅｆｇｈｉｊｋｌｍｎｏｐｑｒｓｔｕｖｗｘｙｚ｛｜｝～'"/>
      <extends rule="half-width"/>
    </rule>
  </pattern>

  <!-- Generated from the m:reference of each table in beijing.xsd. Edit that, not this. -->
  <pattern id="reference" m:from="forms" m:clause="mulu">
    <rule context="t:volume/t:record/t:DH" m:clause="mulu">
      <let name="rest0" value="concat(., '-')"/>
      <let name="p1" value="substring-before($rest0, '-')"/>
      <let name="rest1" value="substring-after($rest0, '-')"/>
      <let name="p2" value="substring-before($rest1, '-')"/>
      <let name="rest2" value="substring-after($rest1, '-')"/>
      <let name="p3" value="substring-before($rest2, '-')"/>
      <let name="rest3" value="substring-after($rest2, '-')"/>
      <let name="has3" value="$rest2 != '' and $rest3 = ''"/>
      <let name="fonds1" value="translate($p1, '0123456789', '') = ''"/>
      <let name="inventory2" value="translate($p2, '0123456789', '') = ''"/>
      <let name="volume3" value="translate($p3, '0123456789', '') = ''"/>
      <let name="form1" value="$has3 and $fonds1 and $inventory2 and $volume3"/>
      <let name="padded" value="string-length($p1) = 4 and string-length($p2) = 3 and string-length($p3) = 4"/>
      <assert flag="reference.parts" role="error" m:title-zh="档号与各项不一致" m:title-en="Reference code and columns disagree"
              test="not($padded and ($form1 and ../t:QZH != $p1 and not(number(../t:QZH) = number($p1))))"
              m:zh="与全宗号（QZH）“{../t:QZH}”不一致">
        <name/> disagrees with Fonds number (QZH), which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="$padded or not($form1 and ../t:QZH != $p1 and not(number(../t:QZH) = number($p1)))"
              m:zh="与全宗号（QZH）“{../t:QZH}”不一致">
        <name/> disagrees with Fonds number (QZH), which is "<value-of select="../t:QZH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($padded and ($form1 and ../t:MLH != $p2 and not(number(../t:MLH) = number($p2))))"
              m:zh="与目录号（MLH）“{../t:MLH}”不一致">
        <name/> disagrees with Inventory number (MLH), which is "<value-of select="../t:MLH"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="$padded or not($form1 and ../t:MLH != $p2 and not(number(../t:MLH) = number($p2)))"
              m:zh="与目录号（MLH）“{../t:MLH}”不一致">
        <name/> disagrees with Inventory number (MLH), which is "<value-of select="../t:MLH"/>"
      </assert>
      <assert flag="reference.parts" role="error"
              test="not($padded and ($form1 and ../t:AJH != $p3 and not(number(../t:AJH) = number($p3))))"
              m:zh="与案卷号（AJH）“{../t:AJH}”不一致">
        <name/> disagrees with Volume number (AJH), which is "<value-of select="../t:AJH"/>"
      </assert>
      <assert flag="reference.parts" role="warning"
              test="$padded or not($form1 and ../t:AJH != $p3 and not(number(../t:AJH) = number($p3)))"
              m:zh="与案卷号（AJH）“{../t:AJH}”不一致">
        <name/> disagrees with Volume number (AJH), which is "<value-of select="../t:AJH"/>"
      </assert>
      <assert flag="reference.unusual" role="warning" m:title-zh="档号结构少见" m:title-en="Unusual reference code"
              test="$form1"
              m:zh="不是通常的“全宗号-目录号-案卷号”">
        <name/> is not the usual Fonds number-Inventory number-Volume number
      </assert>
    </rule>
  </pattern>
</schema>
