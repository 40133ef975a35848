import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { contentHash, hasHash, sha256 } from "../../node/hashes.js";

const lines = fc.array(fc.stringMatching(/^[a-zé0-9, ]*$/), { minLength: 2 });

test("a text keeps its hash under any line ends, and under no other change", () => {
  const property = fc.property(lines, (rows) => {
    const [lf, crlf] = ["\n", "\r\n"].map((end) => Buffer.from(rows.join(end)));
    const mixed = Buffer.from(rows.join("\n").replace("\n", "\r\n"));
    for (const hash of [sha256(lf), sha256(crlf), contentHash(crlf), contentHash(mixed)]) {
      for (const bytes of [lf, crlf, mixed]) expect(hasHash(bytes, hash)).toBe(true);
      for (const other of [`${lf}\n`, rows.join("\r"), rows.join("")])
        expect(hasHash(Buffer.from(other), hash)).toBe(false);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("every byte of a binary file counts", () => {
  for (const start of [Buffer.of(0), gzipSync("").subarray(0, 3)]) {
    const [one, other] = ["\n", "\r\n"].map((end) => Buffer.concat([start, Buffer.from(end)]));
    expect([hasHash(one, contentHash(other)), hasHash(other, contentHash(one))]).toEqual([false, false]);
  }
});
