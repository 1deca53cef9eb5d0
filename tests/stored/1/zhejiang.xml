<?xml version="1.0" encoding="UTF-8"?>
<item2 xmlns="urn:mulu:zhejiang:1">
<record><DH>J017-1998-3-BG-00001</DH><QZH>J017</QZH><ND>1998</ND><BGQX>永久</BGQX><ZZJG>办公室</ZZJG><SBJH>00001</SBJH><ZTM>关于加固南溪堤防的通知</ZTM><ZRZ>示例县水利局</ZRZ><WJBH>示水[1998]7号</WJBH><XCSJ>19980612</XCSJ><WJYS>8</WJYS><HH>1</HH><GJC>堤防;加固</GJC><FZ>虚构数据</FZ></record>
<record><DH>J017-1998-3-BG-00002</DH><QZH>J017</QZH><ND>1998</ND><BGQX>永久</BGQX><ZZJG>办公室</ZZJG><SBJH>00002</SBJH><ZTM>南溪堤防竣工验收纪要</ZTM><ZRZ>示例县水利局;示例县财政局</ZRZ><XCSJ>[19981100]</XCSJ><WJYS>14</WJYS><MJ>内部</MJ><HH>1</HH><GJC>堤防;验收</GJC><FZ>虚构数据</FZ></record>
<record><DH>J017-1998-3-BG-00003</DH><QZH>J017</QZH><ND>1998</ND><BGQX>永久</BGQX><ZZJG>办公室</ZZJG><SBJH>00003</SBJH><ZTM>南溪流域防汛预案</ZTM><ZRZ>示例县防汛指挥部</ZRZ><WJBH>示防[1998]2号</WJBH><XCSJ>19980420</XCSJ><WJYS>31</WJYS><MJ>秘密</MJ><HH>1</HH><GJC>防汛</GJC><FZ>虚构数据</FZ></record>
<record><DH>J017-1998-4-RS-00001</DH><QZH>J017</QZH><ND>1998</ND><BGQX>30年</BGQX><ZZJG>人事处</ZZJG><SBJH>00001</SBJH><ZTM>关于赵某等任职的通知</ZTM><ZRZ>示例县水利局</ZRZ><WJBH>示水人[1998]1号</WJBH><XCSJ>19980303</XCSJ><WJYS>2</WJYS><HH>2</HH><GJC>任免</GJC><FZ>虚构数据</FZ></record>
<record><DH>J017-1998-4-RS-00002</DH><QZH>J017</QZH><ND>1998</ND><BGQX>30年</BGQX><ZZJG>人事处</ZZJG><SBJH>00002</SBJH><ZTM>1998年职工名册</ZTM><ZRZ>示例县水利局</ZRZ><XCSJ>19981231</XCSJ><WJYS>6</WJYS><HH>2</HH><GJC>名册</GJC><ZTGG>297mm*420mm</ZTGG><FZ>虚构数据</FZ></record>
</item2>
