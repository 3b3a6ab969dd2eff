import { markup } from "../drawing/markup.js";

export const STYLE = markup`
@page { size: A4; margin: 14mm 15mm 16mm;
  @bottom-left { content: "Research software, not a medical device"; font: 8pt sans-serif; color: #555 }
  @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 8pt sans-serif; color: #555 } }
html { font: 9.5pt/1.38 "Helvetica Neue", Arial, sans-serif; color: #1a1a1a; background: #fff; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { max-width: 180mm; margin: 0 auto; overflow-wrap: anywhere }
section + section { break-before: page }
@media screen { body { padding: 10mm 4mm } section + section { margin-top: 12mm } }
h1 { font-size: 18pt; margin: 0 0 2mm; color: #1c3552 }
h2 { font-size: 12pt; margin: 4.5mm 0 2mm; padding-bottom: 1mm; border-bottom: 0.4mm solid #1c3552; color: #1c3552; break-after: avoid }
section > h2:first-child { margin-top: 0 }
h2 small { font-size: 9pt; font-weight: normal; color: #444; margin-left: 2mm }
p, ul { margin: 1.5mm 0 } ul { padding-left: 5mm } li { margin: 0.8mm 0 }
.notice { border: 0.3mm solid #9a3412; color: #7c2d12; padding: 1.5mm 3mm }
.answer { background: #eef3f8; border-left: 1.2mm solid #1c3552; padding: 2mm 3mm; margin: 2mm 0; break-inside: avoid }
.answer.uncertain { background: #fdf3e0; border-color: #8a4b00 }
.answer.multiple, .answer.artefact, .answer.none { background: #f1f1f1; border-color: #555 } .reason { font-size: 10.5pt }
.answer strong { display: block; font-size: 13pt }
.blank { display: block; height: 5mm; border-bottom: 0.2mm solid #999 }
dl { display: grid; grid-template-columns: 30mm 1fr; gap: 1mm 3mm; margin: 0 } dt { color: #555 } dd { margin: 0 }
figure { margin: 2mm 0 3mm; break-inside: avoid } figure > svg { display: block; width: 100% }
figcaption { font-size: 8.5pt; color: #444; margin-top: 1mm }
.columns { display: grid; grid-template-columns: 1fr 1fr; gap: 4mm }
.single svg { max-width: 62mm } .pair svg { max-width: 120mm } .spectrum svg { max-width: 80mm }
.small { font-size: 8.5pt } .together { break-inside: avoid }
table { width: 100%; border-collapse: collapse; font-size: 8.5pt; margin: 2mm 0 } tr { break-inside: avoid }
th, td { text-align: left; vertical-align: top; padding: 0.9mm 2mm 0.9mm 0; border-bottom: 0.2mm solid #d5d9de } th { color: #555; white-space: nowrap }
.columns ul { margin-top: 0; font-size: 8.5pt } .answer p { margin: 0.8mm 0 0 }
.lead { font-weight: bold } .whole { white-space: nowrap } code { font-size: 7pt }`;
