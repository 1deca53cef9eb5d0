<?xml version="1.0" encoding="UTF-8"?>
<!--
  Abstract rules that several profiles extend. Each profile binds the prefix t to its own namespace.
  An assert without a role takes that of the rule which extends it. The m: attributes are described in docs/rules.md.
-->
<pattern id="shared" xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1">

  <!-- For a date of six or eight digits, in which 00 is an unknown month or day. -->
  <rule abstract="true" id="calendar">
    <let name="digits" value="translate(., '[]', '')"/>
    <let name="year" value="number(substring($digits, 1, 4))"/>
    <let name="month" value="number(substring($digits, 5, 2))"/>
    <let name="day" value="number(substring($digits, 7, 2))"/>
    <let name="dated" value="translate($digits, '0123456789', '9999999999') = '99999999'"/>
    <assert flag="date.calendar" m:title-zh="日期不存在" m:title-en="No such day"
            test="not($dated and ($month > 12 or $day > 31
                  or ($day = 31 and ($month = 4 or $month = 6 or $month = 9 or $month = 11))
                  or ($month = 2 and $day > 28 + number($year mod 4 = 0 and ($year mod 100 != 0 or $year mod 400 = 0)))))"
            m:zh="不是日历上的日期（不详的月、日应写 00）">
      <name/> is not a day of the calendar (00 stands for an unknown month or day)
    </assert>
    <assert flag="date.plausible" role="warning" m:clause="mulu" m:title-zh="年份不合常理" m:title-en="Unlikely year"
            test="not(($dated or translate($digits, '0123456789', '9999999999') = '999999') and $year > 0 and ($year &lt; 1800 or $year > 2099))"
            m:zh="的年份不合常理">
      <name/> has a year that is hard to believe
    </assert>
  </rule>

  <!-- For a year or date under a standard for records made since 1 October 1949. [19400000] is a decade that reaches it. -->
  <rule abstract="true" id="since-1949">
    <let name="yearMade" value="number(substring(translate(., '[', ''), 1, 4))"/>
    <assert flag="date.scope" role="warning" m:title-zh="早于建国" m:title-en="Made before October 1949"
            test="$yearMade > 1949 or not($yearMade >= 1800) or . = '[19400000]'
                  or ($yearMade = 1949 and not(contains(' 01 02 03 04 05 06 07 08 09 ', concat(' ', substring(translate(., '[', ''), 5, 2), ' '))))"
            m:zh="早于 1949 年 10 月，而本标准适用于新中国成立后的档案">
      <name/> is before October 1949, and the standard is for records made since
    </assert>
  </rule>

  <!-- For an end date. The including rule sets $start. Unknown parts are not compared, nor the year within a decade. -->
  <rule abstract="true" id="order">
    <let name="from" value="translate($start, '[]', '')"/>
    <let name="to" value="translate(., '[]', '')"/>
    <let name="known" value="4 - number(substring(., 5) = '00000]')
                             + 2 * number(number(substring($from, 5, 2)) > 0 and number(substring($to, 5, 2)) > 0)
                             * (1 + number(number(substring($from, 7, 2)) > 0 and number(substring($to, 7, 2)) > 0))"/>
    <assert flag="date.order" role="error" m:title-zh="起止时间颠倒" m:title-en="End before start"
            test="not(number($from) > 0 and number($to) > 0 and not(contains(concat($from, $to), '.'))
                  and number(substring($from, 1, $known)) > number(substring($to, 1, $known)))"
            m:zh="早于起始时间 {$start}">
      <name/> is before the start date, <value-of select="$start"/>
    </assert>
  </rule>

  <!-- Files often hold a paper from the year before or after, so this is only a note. [19500000] is a decade. -->
  <rule abstract="true" id="year" m:fields="filingYear=year">
    <let name="filingYear" value="../t:ND"/>
    <let name="made" value="substring(translate(., '[]', ''), 1, 4)"/>
    <assert flag="date.year" role="note" m:title-zh="日期不在年度内" m:title-en="Date outside its year"
            test="$made = $filingYear or not(number($made) > 0 and number($filingYear) > 0)
                  or . = concat('[', substring($filingYear, 1, 3), '00000]')"
            m:zh="不在年度 {$filingYear} 之内">
      <name/> is not in the year of the record, <value-of select="$filingYear"/>
    </assert>
  </rule>

  <!-- For a date that the standard gives no form. The including rule sets $other to a further usual shape, if any. -->
  <rule abstract="true" id="usual-date">
    <let name="shape" value="translate(., '0123456789', '9999999999')"/>
    <assert flag="date.unusual" role="warning" m:clause="mulu" m:title-zh="日期写法少见" m:title-en="Unusual date"
            test="$shape = '99999999' or (contains($other, concat(' ', $shape, ' ')) and not($shape = '999999' and number(substring(., 5)) > 12))"
            m:zh="写法少见：日期通常为八位数字（年月日）">
      <name/> is an unusual spelling: dates are usually eight digits
    </assert>
  </rule>

  <!-- For a count in a text column. -->
  <rule abstract="true" id="usual-count">
    <assert flag="number.unusual" role="warning" m:title-zh="数字写法少见" m:title-en="Unusual number"
            test="translate(., '0123456789', '') = ''"
            m:zh="不是阿拉伯数字">
      <name/> is not a number in Arabic digits
    </assert>
  </rule>

  <!-- For a code that may hold words. A numeral counts if 号 follows it, or if the code is nothing but a number. -->
  <rule abstract="true" id="arabic">
    <let name="numerals" value="translate(., '〇零一二三四五六七八九十百千廿卅壹贰叁肆伍陆柒捌玖拾', '九九九九九九九九九九九九九九九九九九九九九九九九九九')"/>
    <assert flag="number.numerals" role="warning" m:title-zh="未用阿拉伯数字" m:title-en="Chinese numerals"
            test="not(contains($numerals, '九') and (contains($numerals, '九号') or translate($numerals, '九第之张组件轨道-0123456789', '') = ''))"
            m:zh="的序号应使用阿拉伯数字">
      <name/> should have its number in Arabic digits
    </assert>
  </rule>

  <!-- The including rule sets $usual to its words, with a space around each. -->
  <rule abstract="true" id="usual-retention">
    <assert flag="retention.unusual" role="warning" m:title-zh="保管期限少见" m:title-en="Unusual retention period"
            test="not(contains(., ' ')) and contains($usual, concat(' ', ., ' '))"
            m:zh="不是通常的保管期限：{normalize-space($usual)}">
      <name/> is not one of the usual periods: <value-of select="normalize-space($usual)"/>
    </assert>
  </rule>

  <!-- For a level that the standard gives no word list. -->
  <rule abstract="true" id="usual-security" m:words="usualLevels=levels noLevels=no-levels">
    <let name="usualLevels" value="' 公开 国内 内部 限制 秘密 机密 绝密 '"/>
    <let name="noLevels" value="' 非密 非密级 非涉密 不涉密 无密级 无密 不保密 普通 一般 平件 解密 已解密 - -- － – — —— ― / ／ '"/>
    <assert flag="security.unusual" role="warning" m:clause="mulu"
            test="not(contains($noLevels, concat(' ', ., ' ')))"
            m:zh="表示没有密级；没有密级的，此项通常不著录">
      <name/> says that there is no level; the field is then usually left empty
    </assert>
    <assert flag="security.unusual" role="warning" m:clause="mulu" m:title-zh="密级少见" m:title-en="Unusual security level"
            test="not(contains(., ' ')) and contains(concat($usualLevels, $noLevels), concat(' ', ., ' '))"
            m:zh="不是通常的密级；无法识别的密级，mulu 按涉密对待">
      <name/> is not a usual level; mulu treats one that it cannot read as secret
    </assert>
  </rule>

  <!-- For an access mark. The including rule sets $open. A level that cannot be read counts as secret. -->
  <rule abstract="true" id="secret-open" m:fields="securityLevel=security" m:words="harmlessLevels=harmless-levels">
    <let name="securityLevel" value="../t:MJ"/>
    <let name="harmlessLevels" value="' 非密 非密级 非涉密 不涉密 无密级 无密 不保密 普通 一般 平件 解密 已解密 - -- － – — —— ― / ／ 公开 公开级 国内 国内级 内部 内部级 限制 限制级 '"/>
    <let name="isSecret" value="$securityLevel and (contains($securityLevel, ' ')
                                or not(contains($harmlessLevels, concat(' ', $securityLevel, ' '))))"/>
    <assert flag="access.secret" role="warning" m:clause="mulu" m:title-zh="涉密却标为开放" m:title-en="Secret but marked open"
            test="not($open and $isSecret)"
            m:zh="表示开放，但密级为“{$securityLevel}”">
      <name/> marks the record open, but its security level is <value-of select="$securityLevel"/>
    </assert>
  </rule>

  <!-- For the disclosure option. -->
  <rule abstract="true" id="disclosure" m:fields="withholdingReason=disclosure-reason optionLevel=security" m:words="withheld=withheld publishableLevels=harmless-levels">
    <let name="withholdingReason" value="../t:XXBGKYY"/>
    <let name="withheld" value="' 不公开 '"/>
    <let name="optionLevel" value="../t:MJ"/>
    <let name="publishableLevels" value="' 非密 非密级 非涉密 不涉密 无密级 无密 不保密 普通 一般 平件 解密 已解密 - -- － – — —— ― / ／ 公开 公开级 国内 国内级 内部 内部级 限制 限制级 '"/>
    <assert flag="disclosure.secret" role="warning" m:clause="mulu" m:title-zh="涉密却主动公开" m:title-en="Secret but published"
            test="not(. = '主动公开' and $optionLevel) or contains($publishableLevels, concat(' ', $optionLevel, ' '))"
            m:zh="与密级“{$optionLevel}”矛盾">
      <name/> cannot go with the security level <value-of select="$optionLevel"/>
    </assert>
    <assert flag="disclosure.reason" role="warning" m:subject="disclosure-reason" subject="../t:XXBGKYY"
            m:title-zh="不公开原因与选项不符" m:title-en="Reason and option disagree"
            test="not(contains($withheld, concat(' ', ., ' '))) or $withholdingReason"
            m:zh="应写明不公开的原因">
      <name/> should give the reason why the record is 不公开
    </assert>
  </rule>

  <!-- For the reason for withholding a record. -->
  <rule abstract="true" id="disclosure-reason" m:fields="option=disclosure" m:words="withheld=withheld">
    <let name="option" value="../t:XXGKXX"/>
    <let name="withheld" value="' 不公开 '"/>
    <assert flag="disclosure.reason" role="warning"
            test="contains($withheld, concat(' ', $option, ' '))"
            m:zh="只在信息公开选项为“不公开”时著录">
      <name/> is only for a record whose disclosure option is 不公开
    </assert>
  </rule>

  <!-- The including rule sets $wide to the full-width symbols that its standard rules out. -->
  <rule abstract="true" id="half-width">
    <assert flag="text.half-width" role="warning" m:title-zh="全角符号" m:title-en="Full-width symbols"
            test="translate(., $wide, '') = ."
            m:zh="含有全角符号，应使用半角">
      <name/> has full-width symbols, which should be half-width
    </assert>
  </rule>

  <rule abstract="true" id="paper-size">
    <assert flag="carrier.standard" role="note" m:title-zh="标准纸张不必著录" m:title-en="Standard paper size"
            test="not(contains(' A4 16K ', concat(' ', translate(., 'ak开纸 ', 'AKK'), ' ')))"
            m:zh="是标准纸张规格，不必著录">
      <name/> is a standard paper size, which is not recorded
    </assert>
  </rule>

  <!--
    For a list. The including rule sets $listRight to its separator, $listWrong to those that people use instead, and
    $listOfNames if an entry may itself hold 、 or a comma. This sets $listStray if a wrong separator stands outside
    brackets and quotes, and $listMisparted if the right one does not. A place is outside if what follows it closes no
    more brackets than it opens. XPath 1.0 cannot loop, so only the first two, and any after a bracket, are tried.
  -->
  <rule abstract="true" id="separators">
    <let name="listText" value="translate(translate(., '（[［【〔《〈「『“‘{）]］】〕》〉」』”’}', '(((((((((((())))))))))))'), $listWrong, '¦¦¦¦¦¦¦¦¦¦¦¦')"/>
    <let name="listRest" value="substring-after($listText, '¦')"/>
    <let name="listStray" value="contains($listText, '¦') and (
        (string-length(translate($listRest, ')', '')) >= string-length(translate($listRest, '(', ''))
         and (string-length($listRest) - string-length(translate($listRest, '&quot;', ''))) mod 2 = 0)
        or contains($listRest, ')¦') or contains($listRest, ') ¦')
        or (contains($listRest, '¦') and not(contains($listRest, '&quot;'))
            and string-length(translate(substring-after($listRest, '¦'), ')', ''))
                >= string-length(translate(substring-after($listRest, '¦'), '(', ''))))"/>
    <let name="listMisparted" value="$listStray and (not(contains($listText, $listRight))
        or ($listRight = ' ' and contains($listText, '¦ '))
        or (not(contains(substring-after(substring-after($listText, $listRight), ')'), $listRight))
            and string-length(translate(substring-after($listText, $listRight), ')', ''))
                &lt; string-length(translate(substring-after($listText, $listRight), '(', ''))))"/>
    <assert flag="list.separator" role="warning" m:title-zh="分隔符不对" m:title-en="Wrong separator"
            test="not($listOfNames and $listMisparted and translate(., '、,，', '') != .)"
            m:zh="如有多个名称，应以“{$listRight}”间隔。名称本身也可能含有顿号或逗号，故未改动；如确是分隔符，转换时加 --separator &quot;{local-name()}={translate('、,，', translate('、,，', ., ''), '')}&quot;">
      <name/> should separate names with "<value-of select="$listRight"/>". One name may hold 、 or a comma, so nothing is changed;
      if they do part names here, convert with --separator "<value-of select="local-name()"/>=<value-of select="translate('、,，', translate('、,，', ., ''), '')"/>"
    </assert>
  </rule>

  <!-- For names parted by a semicolon. A space may lie within a foreign name, or pad a name of two characters. -->
  <rule abstract="true" id="names">
    <let name="listRight" value="';'"/>
    <let name="listWrong" value="'、,，'"/>
    <let name="listOfNames" value="true()"/>
    <let name="plain" value="normalize-space(translate(substring-before(concat(translate(., '（', '('), '('), '('), '&#x3000;', ' '))"/>
    <extends rule="separators"/>
    <assert flag="list.separator" role="warning"
            test="not(contains($plain, ' ') and string-length($plain) > 3)
                  or translate(., ';；、,，ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz', '') != ."
            m:zh="如有多个名称，应以“;”间隔；如空格确是分隔符，转换时加 --separator &quot;{local-name()}= &quot;">
      <name/> should separate names with ";". If spaces do part names here, convert with --separator "<value-of select="local-name()"/>= "
    </assert>
  </rule>

  <!-- A body is named with its place. 市中区, 市场监督管理局 and 本溪 only look as if they lacked one. -->
  <rule abstract="true" id="full-names">
    <let name="eachName" value="concat(';', translate(., '； ', ';'))"/>
    <assert flag="names.abbreviated" role="warning" m:title-zh="简称易误解" m:title-en="Ambiguous short name"
            test="not(contains('省市县区乡镇州厅局地本我该中', substring($eachName, 2, 1)) or contains(substring($eachName, 2), ';'))
                  or not(contains($eachName, ';省') or contains($eachName, ';县') or contains($eachName, ';地委')
                  or (contains($eachName, ';市') and not(contains(translate($eachName, '场南北', '中中中'), ';市中')))
                  or contains(translate($eachName, '市县区', '省省省'), ';中共省')
                  or contains(translate($eachName, '乡镇州厅局政人党办教财民公卫妇科档', '区区区区区委委委委委委委委委委委委'), ';区委')
                  or contains(translate($eachName, '我该局厅部院馆所办校厂会处室社省市县区单公机', '本本委委委委委委委委委委委委委委委委委委委委'), ';本委'))"
            m:zh="应著录全称或不发生误解的通用简称：“省”“市”“本”等开头的简称看不出是哪个单位">
      <name/> should be a full name, or a short one that cannot be mistaken: one that starts with 省, 市 or 本 does not say whose body it is
    </assert>
  </rule>

  <!-- [等] stands for those left out, and is not one of the three. A semicolon in brackets parts no names. -->
  <rule abstract="true" id="three-creators">
    <let name="tail" value="substring(., string-length(.) - 3)"/>
    <let name="creators0" value="translate(., '；（[［【〔《〈「『“‘）]］】〕》〉」』”’', ';((((((((((()))))))))))')"/>
    <let name="creators1" value="concat(substring-before(concat($creators0, '('), '('), substring-after(substring-after($creators0, '('), ')'))"/>
    <let name="creators2" value="concat(substring-before(concat($creators1, '('), '('), substring-after(substring-after($creators1, '('), ')'))"/>
    <let name="creators3" value="concat(substring-before(concat($creators2, '('), '('), substring-after(substring-after($creators2, '('), ')'))"/>
    <assert flag="creators.count" role="error" m:title-zh="责任者超过三个" m:title-en="More than three creators"
            test="string-length($creators3) - string-length(translate($creators3, ';', ''))
                  - number($tail = ';[等]' or $tail = '；[等]' or $tail = '；［等］' or substring($tail, 4) = ';') &lt; 3"
            m:zh="超过三个责任者：应保留三个，其余以“[等]”表示">
      <name/> names more than three creators: keep three and add [等]
    </assert>
    <assert flag="creators.more" role="warning" m:title-zh="省略责任者未用[等]" m:title-en="Omitted creators not marked"
            test="not(contains(., '等')) or not(contains(translate(., '（【〔）】〕', '((()))'), '(等)')
                  or (substring($tail, string-length($tail)) = '等' and (contains(., ';') or contains(., '；')
                      or (string-length(.) > 4 and contains('厅局部委室会司院处所府办厂校', substring($tail, 3, 1))))))"
            m:zh="被省略的责任者应以“[等]”表示">
      <name/> should mark the creators left out with [等]
    </assert>
  </rule>
</pattern>
