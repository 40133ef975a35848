import { strToU8, zipSync } from "fflate";

/** The style of each format, for a cell's `s`. */
export const STYLE = { date: 1, percent: 2, packed: 3, hours: 4 };
const STYLES =
  '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyymmdd"/></numFmts><cellXfs>' +
  `${[0, 22, 10, 164, 46].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`;

/** The least that makes an xlsx file. Text that starts with "#" is an error cell, and `{ s, v }` has a style. */
export function workbook(sheets, edit = (xml) => xml) {
  const cell = (value, at) => {
    if (value === null) return "";
    if (typeof value === "number") return `<c r="${at}"><v>${value}</v></c>`;
    if (typeof value === "object") return `<c r="${at}" s="${value.s}"><v>${value.v}</v></c>`;
    return `<c r="${at}" t="${value.startsWith("#") ? "e" : "str"}"><v>${value}</v></c>`;
  };
  const row = (cells, at) => `<row r="${at + 1}">${cells.map((it, k) => cell(it, "ABC"[k] + (at + 1))).join("")}</row>`;
  const each = (write) => Object.keys(sheets).map(write).join("");
  const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${type}"><sheets>${each((it) => `<sheet name="${it}" r:id="${it}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((it) => `<Relationship Id="${it}" Type="${type}/worksheet" Target="${it}.xml"/>`)}</Relationships>`,
    "xl/styles.xml": STYLES,
  };
  for (const [name, rows] of Object.entries(sheets))
    parts[`xl/${name}.xml`] = `<worksheet><sheetData>${rows.map(row).join("")}</sheetData></worksheet>`;
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(edit(xml))])), {
    level: 0,
  });
}
