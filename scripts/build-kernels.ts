/** Compiles the AssemblyScript kernels into a TypeScript module that holds the binary as text. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const SOURCES = "src/trellis/simd/assembly";
const OUTPUT = "src/trellis/simd/kernels.generated.ts";
// No relaxed SIMD: its results differ between processors.
const FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd", "--use", "abort="];

export async function buildKernels(): Promise<void> {
  const hash = createHash("sha256").update(FLAGS.join(" "));
  for (const file of readdirSync(SOURCES).sort()) hash.update(readFileSync(`${SOURCES}/${file}`));
  const header = `// Built from ${SOURCES}, sha256 ${hash.digest("hex")}.\n`;
  if (existsSync(OUTPUT) && readFileSync(OUTPUT, "utf8").startsWith(header)) return;

  const { default: asc } = await import("assemblyscript/asc");
  const { error } = await asc.main([`${SOURCES}/index.ts`, "--outFile", "kernels.wasm", ...FLAGS], {
    stderr: process.stderr,
    writeFile(_, binary) {
      const text = Buffer.from(binary).toString("base64");
      writeFileSync(OUTPUT, `${header}export const KERNELS_BASE64: string = "${text}";\n`);
    },
  });
  if (error) throw error;
}
