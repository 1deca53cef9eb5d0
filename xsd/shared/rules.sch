<?xml version="1.0" encoding="UTF-8"?>
<!--
  Abstract rules that several profiles extend. Each profile binds the prefix t to its own namespace.
  An assert without a role takes that of the rule which extends it.
-->
<pattern id="shared" xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1">

  <!-- For a date of six or eight digits, in which 00 is an unknown month or day. -->
  <rule abstract="true" id="calendar">
    <let name="digits" value="translate(., '[]', '')"/>
    <let name="year" value="number(substring($digits, 1, 4))"/>
    <let name="month" value="number(substring($digits, 5, 2))"/>
    <let name="day" value="number(substring($digits, 7, 2))"/>
    <let name="dated" value="translate($digits, '0123456789', '9999999999') = '99999999'"/>
    <assert flag="date.calendar"
            test="not($dated and ($month > 12 or $day > 31
                  or ($day = 31 and ($month = 4 or $month = 6 or $month = 9 or $month = 11))
                  or ($month = 2 and $day > 28 + number($year mod 4 = 0 and ($year mod 100 != 0 or $year mod 400 = 0)))))"
            m:zh="不是日历上的日期（不详的月、日应写 00）">
      <name/> is not a day of the calendar (00 stands for an unknown month or day)
    </assert>
    <assert flag="date.plausible" role="warning" m:clause="mulu"
            test="not(($dated or translate($digits, '0123456789', '9999999999') = '999999') and $year > 0 and ($year &lt; 1800 or $year > 2099))"
            m:zh="的年份不合常理">
      <name/> has a year that is hard to believe
    </assert>
  </rule>

  <!-- For an end date. The including rule sets $start. Unknown parts are not compared. -->
  <rule abstract="true" id="order">
    <let name="from" value="translate($start, '[]', '')"/>
    <let name="to" value="translate(., '[]', '')"/>
    <let name="known" value="4 + 2 * number(substring($from, 5, 2) > 0 and substring($to, 5, 2) > 0)
                             * (1 + number(substring($from, 7, 2) > 0 and substring($to, 7, 2) > 0))"/>
    <assert flag="date.order" role="error"
            test="not($from > 0 and $to > 0 and not(contains(concat($from, $to), '.'))
                  and substring($from, 1, $known) > substring($to, 1, $known))"
            m:zh="早于起始时间 {$start}">
      <name/> is before the start date, <value-of select="$start"/>
    </assert>
  </rule>

  <!-- Files often hold a paper from the year before or after, so this is only a note. -->
  <rule abstract="true" id="year">
    <let name="made" value="substring(translate(., '[]', ''), 1, 4)"/>
    <assert flag="date.year" role="note"
            test="not($made > 0 and ../t:ND > 0) or $made = ../t:ND"
            m:zh="不在年度 {../t:ND} 之内">
      <name/> is not in the year of the record, <value-of select="../t:ND"/>
    </assert>
  </rule>

  <!-- For a date that the standard gives no form. The including rule sets $other to a further usual shape, if any. -->
  <rule abstract="true" id="usual-date">
    <let name="shape" value="translate(., '0123456789', '9999999999')"/>
    <assert flag="date.unusual" role="warning"
            test="$shape = '99999999' or contains($other, concat(' ', $shape, ' '))"
            m:zh="写法少见：日期通常为八位数字">
      <name/> is an unusual spelling: dates are usually eight digits
    </assert>
  </rule>

  <!-- For a count in a text column. -->
  <rule abstract="true" id="usual-count">
    <assert flag="number.unusual" role="warning"
            test="translate(., '0123456789', '') = ''"
            m:zh="不是阿拉伯数字">
      <name/> is not a number in Arabic digits
    </assert>
  </rule>

  <!-- The including rule sets $usual to its words, with a space around each. -->
  <rule abstract="true" id="usual-retention">
    <assert flag="retention.unusual" role="warning"
            test="not(contains(., ' ')) and contains($usual, concat(' ', ., ' '))"
            m:zh="不是通常的保管期限：{normalize-space($usual)}">
      <name/> is not one of the usual periods: <value-of select="normalize-space($usual)"/>
    </assert>
  </rule>

  <!-- For a level that the standard gives no word list. -->
  <rule abstract="true" id="usual-security">
    <assert flag="security.unusual" role="warning"
            test="string-length(.) = 2 and contains(' 公开 国内 内部 限制 秘密 机密 绝密 ', concat(' ', ., ' '))"
            m:zh="不是已知的密级，mulu 按涉密对待">
      <name/> is not a known level, so mulu treats the record as secret
    </assert>
  </rule>

  <!-- For an access mark. The including rule sets $open. A level that cannot be read counts as secret. -->
  <rule abstract="true" id="secret-open">
    <assert flag="access.secret" role="warning"
            test="not($open and ../t:MJ and not(../t:MJ = '公开' or ../t:MJ = '国内' or ../t:MJ = '内部' or ../t:MJ = '限制'))"
            m:zh="表示开放，但密级为“{../t:MJ}”">
      <name/> marks the record open, but its security level is <value-of select="../t:MJ"/>
    </assert>
  </rule>

  <!-- For the disclosure option. -->
  <rule abstract="true" id="disclosure">
    <assert flag="disclosure.secret" role="warning"
            test="not(. = '主动公开' and ../t:MJ and not(../t:MJ = '公开' or ../t:MJ = '国内' or ../t:MJ = '内部' or ../t:MJ = '限制'))"
            m:zh="与密级“{../t:MJ}”矛盾">
      <name/> cannot go with the security level <value-of select="../t:MJ"/>
    </assert>
    <assert flag="disclosure.reason" role="warning" subject="../t:XXBGKYY"
            test=". != '不公开' or ../t:XXBGKYY"
            m:zh="应写明不公开的原因">
      <name/> should give the reason why the record is 不公开
    </assert>
  </rule>

  <!-- The including rule sets $wide to the full-width symbols that its standard rules out. -->
  <rule abstract="true" id="half-width">
    <assert flag="text.half-width" role="warning"
            test="translate(., $wide, '') = ."
            m:zh="含有全角符号，应使用半角">
      <name/> has full-width symbols, which should be half-width
    </assert>
  </rule>

  <!-- Only a warning: the name of one body may itself hold 、 or a comma. So may a job title in brackets. -->
  <rule abstract="true" id="names">
    <let name="plain" value="concat(substring-before(concat(., '('), '('), substring-after(., ')'))"/>
    <assert flag="list.separator" role="warning"
            test="translate($plain, '、,，', '') = $plain"
            m:zh="多个名称之间应以“;”间隔">
      <name/> should separate names with ;
    </assert>
  </rule>

  <!-- [等] stands for those left out, and is not one of the three. -->
  <rule abstract="true" id="three-creators">
    <let name="tail" value="substring(., string-length(.) - 3)"/>
    <assert flag="creators.count" role="error"
            test="string-length(.) - string-length(translate(., ';；', ''))
                  - number($tail = ';[等]' or $tail = '；[等]' or $tail = '；［等］' or substring($tail, 4) = ';') &lt; 3"
            m:zh="超过三个责任者：应保留三个，其余以“[等]”表示">
      <name/> names more than three creators: keep three and add [等]
    </assert>
    <assert flag="creators.more" role="warning"
            test="not(substring($tail, string-length($tail)) = '等' and (contains(., ';') or contains(., '；')
                  or (string-length(.) > 4 and contains('厅局部委室会司院处所府办厂校', substring($tail, 3, 1)))))"
            m:zh="被省略的责任者应以“[等]”表示">
      <name/> should mark the creators left out with [等]
    </assert>
  </rule>
</pattern>
