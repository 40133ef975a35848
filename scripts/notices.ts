/** Gathers the licences of the packages that the build bundles. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export function writeNotices(file: string, bundledFiles: readonly string[]): void {
  const folders = new Set(bundledFiles.flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  // Hundreds of stdlib packages share a few texts, so each text is written once.
  const packagesByLicence = new Map<string, string[]>();
  for (const folder of [...folders].sort()) {
    const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const texts = readdirSync(folder)
      .filter((entry) => /^(licen[cs]e|notice)/i.test(entry))
      .map((entry) => readFileSync(join(folder, entry), "utf8").trim());
    const licence = texts.join("\n\n") || `Licence: ${license}`;
    packagesByLicence.set(licence, [...(packagesByLicence.get(licence) ?? []), name]);
  }
  const sections = [...packagesByLicence].map(([licence, names]) => `${names.join("\n")}\n\n${licence}\n`);
  writeFileSync(file, sections.join(`\n${"=".repeat(80)}\n\n`));
}
