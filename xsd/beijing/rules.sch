<?xml version="1.0" encoding="UTF-8"?>
<!--
  What beijing.xsd cannot say, in ISO Schematron with XPath 1.0. These rules are mulu's reading, and not official.
  "flag" is the rule's id and "role" its severity. The clause is that of the field, unless m:clause gives another.
  m:zh is the message in Chinese, with XPath in braces.
-->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1" queryBinding="xslt">
  <title>Beijing catalogue rules</title>
  <ns prefix="t" uri="urn:mulu:beijing:1"/>

  <include href="../shared/rules.sch"/>

  <pattern id="reference">
    <rule context="t:DH">
      <let name="joined" value="concat(../t:QZH, '-', ../t:MLH, '-', ../t:AJH)"/>
      <let name="usual" value="translate(., '0123456789', '9999999999') = '9999-999-9999'"/>
      <assert flag="reference.parts" role="error"
              test="not($usual and translate($joined, '0123456789', '9999999999') = '9999-999-9999') or . = $joined"
              m:zh="与全宗号、目录号、案卷号（{$joined}）不一致">
        <name/> disagrees with QZH, MLH and AJH, which give <value-of select="$joined"/>
      </assert>
      <assert flag="reference.unusual" role="warning"
              test="$usual"
              m:zh="不是通常的“全宗号-目录号-案卷号”（{$joined}）">
        <name/> is not the usual QZH-MLH-AJH, which is <value-of select="$joined"/>
      </assert>
    </rule>
  </pattern>

  <pattern id="dates">
    <rule context="t:QSSJ | t:ZZSJ | t:WQS | t:WZS | t:XCRQ | t:DJRQ | t:ZGRQ | t:XXSJ | t:FCSJ | t:RHSJ | t:FZRQ" role="error">
      <extends rule="calendar"/>
    </rule>
  </pattern>

  <pattern id="periods">
    <rule context="t:ZZSJ">
      <let name="start" value="string(../t:QSSJ)"/>
      <extends rule="order"/>
    </rule>
    <rule context="t:WZS">
      <let name="start" value="string(../t:WQS)"/>
      <extends rule="order"/>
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
    <rule m:clause="5.3" context="t:volume/t:record/t:YS">
      <extends rule="usual-count"/>
    </rule>
    <rule context="t:XB">
      <assert flag="sex.unusual" role="warning"
              test=". = '男' or . = '女'"
              m:zh="既不是“男”也不是“女”">
        <name/> is neither 男 nor 女
      </assert>
    </rule>
  </pattern>

  <pattern id="secrecy">
    <rule context="t:KFZT">
      <let name="open" value=". = '是'"/>
      <extends rule="secret-open"/>
    </rule>
  </pattern>

  <pattern id="lists">
    <rule context="t:CYMC">
      <assert flag="list.separator" role="error"
              test="translate(., ';；,，', '') = ."
              m:zh="曾用名称之间应以“、”相隔">
        <name/> should separate former names with 、
      </assert>
    </rule>
    <rule context="t:marriage/t:record/t:XM | t:SFZH">
      <assert flag="list.separator" role="error"
              test="translate(., ';；,，、/', '') = ."
              m:zh="双方之间应以空格隔开">
        <name/> should separate the two with a space
      </assert>
      <assert flag="names.pair" role="warning"
              test="translate(., ' &#x3000;;；,，、/', '') != ."
              m:zh="应著录双方，并以空格隔开">
        <name/> should give both parties, with a space between them
      </assert>
    </rule>
    <rule context="t:XM">
      <assert flag="names.single" role="warning"
              test="translate(., ';；,，、', '') = ."
              m:zh="应只著录一人：以个人为单位分别著录">
        <name/> should name one person: each has a record of their own
      </assert>
    </rule>
  </pattern>

  <!-- GB 11643 gives 18-digit numbers a check digit. Older and foreign documents have other forms, and pass. -->
  <pattern id="identity-numbers">
    <rule context="t:SFZH">
      <let name="both" value="concat(normalize-space(translate(., 'x;,、/', 'X    ')), ' ')"/>
      <let name="his" value="substring-before($both, ' ')"/>
      <let name="hers" value="substring-before(substring-after($both, ' '), ' ')"/>
      <let name="hisSum" value="7 * substring($his, 1, 1) + 9 * substring($his, 2, 1) + 10 * substring($his, 3, 1)
                                + 5 * substring($his, 4, 1) + 8 * substring($his, 5, 1) + 4 * substring($his, 6, 1)
                                + 2 * substring($his, 7, 1) + 1 * substring($his, 8, 1) + 6 * substring($his, 9, 1)
                                + 3 * substring($his, 10, 1) + 7 * substring($his, 11, 1) + 9 * substring($his, 12, 1)
                                + 10 * substring($his, 13, 1) + 5 * substring($his, 14, 1) + 8 * substring($his, 15, 1)
                                + 4 * substring($his, 16, 1) + 2 * substring($his, 17, 1)"/>
      <let name="herSum" value="7 * substring($hers, 1, 1) + 9 * substring($hers, 2, 1) + 10 * substring($hers, 3, 1)
                                + 5 * substring($hers, 4, 1) + 8 * substring($hers, 5, 1) + 4 * substring($hers, 6, 1)
                                + 2 * substring($hers, 7, 1) + 1 * substring($hers, 8, 1) + 6 * substring($hers, 9, 1)
                                + 3 * substring($hers, 10, 1) + 7 * substring($hers, 11, 1) + 9 * substring($hers, 12, 1)
                                + 10 * substring($hers, 13, 1) + 5 * substring($hers, 14, 1) + 8 * substring($hers, 15, 1)
                                + 4 * substring($hers, 16, 1) + 2 * substring($hers, 17, 1)"/>
      <assert flag="identity.check" role="warning"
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
    <rule m:clause="5.4" context="t:record/*">
      <let name="wide" value="'&#x3000;！＂＃＄％＆＇（）＊＋，－．／０１２３４５６７８９：；＜＝＞？＠ＡＢＣＤＥＦＧＨＩＪＫＬＭＮＯＰＱＲＳＴＵＶＷＸＹＺ［＼］＾＿｀ａｂｃｄｅｆｇｈｉｊｋｌｍｎｏｐｑｒｓｔｕｖｗｘｙｚ｛｜｝～'"/>
      <extends rule="half-width"/>
    </rule>
  </pattern>
</schema>
