/** That a workbook is read in time linear in its rows, and in modest memory. */
import { writeFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import { CACHE, formatSeconds, type ProcessCost, type Row, runErgodic } from "../harness.js";

const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** `init` on a sheet of subjects, times and numbers, which reads all three. */
function costOf(rows: number): ProcessCost {
  const text = (name: string, value: string): string => `<c r="${name}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const lines = [`<row r="1">${text("A1", "subject")}${text("B1", "time")}${text("C1", "y")}</row>`];
  for (let row = 2; row <= rows + 1; row++)
    lines.push(
      `<row r="${row}">${text(`A${row}`, `s${row >> 10}`)}<c r="B${row}" s="1"><v>${44_927 + row / 48}</v></c>` +
        `<c r="C${row}"><v>${Math.sin(row).toFixed(4)}</v></c></row>`,
    );
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${RELATION}"><sheets><sheet name="data" r:id="a"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="${RELATION}/worksheet" Target="a.xml"/></Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    "xl/a.xml": `<worksheet><sheetData>${lines.join("")}</sheetData></worksheet>`,
  };
  const path = `${CACHE}/rows.xlsx`;
  writeFileSync(
    path,
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])), { level: 1 }),
  );
  return runErgodic("init", `${CACHE}/rows.ts`, "--data", path, "--force");
}

export default function* (): Iterable<Row> {
  const [small, middle, large] = [100_000, 400_000, 1_000_000].map(costOf);
  yield {
    work: "A workbook of a million rows",
    measured: large.seconds / small.seconds,
    unit: "× one of 100,000",
    atMost: 12,
    detail: `${[small, middle, large].map(({ seconds }) => formatSeconds(seconds)).join(", ")} for 100,000, 400,000 and a million`,
  };
  yield { work: "Peak memory for that workbook", measured: large.peakMegabytes, unit: "MB", atMost: 800 };
}
