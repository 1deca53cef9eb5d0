<?xml version="1.0" encoding="UTF-8"?>
<item xmlns="urn:mulu:beijing:1">
<record><DAGMC>示例区档案馆</DAGMC><QZH>0017</QZH><MLH>001</MLH><AJH>0001</AJH><YH>001</YH><ZRZ>示例县水利局</ZRZ><WJTM>关于加固南溪堤防的通知</WJTM><WH>示水[1998]7号</WH><XCRQ>19980612</XCRQ><BGQX>永久</BGQX><KFZT>否</KFZT></record>
<record><DAGMC>示例区档案馆</DAGMC><QZH>0017</QZH><MLH>001</MLH><AJH>0001</AJH><YH>002</YH><ZRZ>示例县水利局;示例县财政局</ZRZ><WJTM>南溪堤防竣工验收纪要</WJTM><XCRQ>19981100</XCRQ><BGQX>永久</BGQX><KFZT>否</KFZT><MJ>内部</MJ></record>
<record><DAGMC>示例区档案馆</DAGMC><QZH>0017</QZH><MLH>001</MLH><AJH>0001</AJH><YH>003</YH><ZRZ>示例县防汛指挥部</ZRZ><WJTM>南溪流域防汛预案</WJTM><WH>示防[1998]2号</WH><XCRQ>19980420</XCRQ><BGQX>永久</BGQX><KFZT>否</KFZT><MJ>秘密</MJ></record>
<record><DAGMC>示例区档案馆</DAGMC><QZH>0017</QZH><MLH>001</MLH><AJH>0002</AJH><YH>001</YH><ZRZ>示例县水利局</ZRZ><WJTM>关于赵某等任职的通知</WJTM><WH>示水人[1998]1号</WH><XCRQ>19980303</XCRQ><BGQX>30年</BGQX><KFZT>否</KFZT></record>
<record><DAGMC>示例区档案馆</DAGMC><QZH>0017</QZH><MLH>001</MLH><AJH>0002</AJH><YH>002</YH><ZRZ>示例县水利局</ZRZ><WJTM>1998年职工名册</WJTM><XCRQ>19981231</XCRQ><BGQX>30年</BGQX><KFZT>否</KFZT></record>
</item>
