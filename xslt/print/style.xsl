<?xml version="1.0" encoding="UTF-8"?>
<!-- The look of the paper catalogue. The left margin, or the top one of a page that lies flat, is for the binding. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:m="urn:mulu:xslt">
  <xsl:template name="m:style">
@page { @bottom-center { content: "第 " counter(page) " 页"; font: 9pt SimSun, "Songti SC", "Noto Serif CJK SC", serif; } }
@page upright { size: A4 portrait; margin: 18mm 15mm 18mm 25mm; }
@page flat { size: A4 landscape; margin: 20mm 15mm 16mm; }
@page upright-cover { size: A4 portrait; margin: 18mm 15mm 18mm 25mm; counter-set: page 0; @bottom-center { content: none; } }
@page flat-cover { size: A4 landscape; margin: 20mm 15mm 16mm; counter-set: page 0; @bottom-center { content: none; } }
* { box-sizing: border-box; }
body { margin: 0; color: #000; font: 10pt/1.35 SimSun, "Songti SC", "Noto Serif CJK SC", serif; }
h1, h2, th, strong, .secret { font-family: SimHei, "Heiti SC", "Noto Sans CJK SC", sans-serif; }
table { page: flat; break-before: page; width: calc(100% - 2px); table-layout: fixed; border-collapse: collapse; }
table.item1 { page: upright; }
thead { display: table-header-group; }
tr { break-inside: avoid; }
th, td { height: 10mm; padding: 1mm; border: .5pt solid; text-align: center; overflow-wrap: anywhere; white-space: pre-line; }
th { font-weight: 500; }
.title, .creators, .document-numbers, .note, .remarks { text-align: left; }
.heading td { padding: 0 0 1.5mm; border: 0; }
.heading h2 { margin: 0 0 2mm; font-size: 18pt; font-weight: 500; letter-spacing: .4em; }
.heading p { display: flex; gap: 10mm; margin: 0; }
.heading strong { margin-left: auto; }
.cover { page: flat-cover; break-before: page; position: relative; padding-top: 36mm; }
.cover.item1 { page: upright-cover; padding-top: 64mm; }
.cover h1 { margin: 0 0 18mm; font-size: 36pt; font-weight: 500; letter-spacing: .4em; text-indent: .4em; text-align: center; }
.cover dl { width: 130mm; margin: 0 auto; font-size: 15pt; }
.cover div { display: flex; gap: 5mm; align-items: end; margin-bottom: 6mm; }
.cover dt { flex: 0 0 4em; text-align-last: justify; }
.cover dd { flex: 1; margin: 0; border-bottom: .5pt solid; text-align: center; overflow-wrap: anywhere; }
.secret { position: absolute; top: 0; right: 0; margin: 0; padding: 2mm 5mm; border: 1.5pt solid; font-size: 18pt; text-align: center; }
.secret small { display: block; font-size: 10pt; }
@media print { .notice { display: none; } }
@media screen {
  body { background: #e6e6e6; }
  .notice { text-align: center; }
  .cover, table { width: 267mm; margin: 26mm auto; background: #fff; box-shadow: 0 0 0 10mm #fff; }
  .cover { padding-bottom: 20mm; }
  .item1 { width: 170mm; }
}
</xsl:template>
</xsl:stylesheet>
