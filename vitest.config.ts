import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url));

export default defineConfig({
  resolve: {
    // Examples import the package by name; tests run them against the source.
    alias: [
      { find: /^ergodic$/, replacement: `${root}index.ts` },
      { find: /^ergodic\/(.+)$/, replacement: `${root}$1/index.ts` },
    ],
  },
  test: {
    // Loading the stdlib modules afresh for each file would cost more than most of the tests.
    isolate: false,
    maxWorkers: Math.min(4, availableParallelism()),
    testTimeout: 300_000,
    hookTimeout: 300_000,
    projects: [
      { extends: true, test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/reference/**"] } },
      { extends: true, test: { name: "reference", include: ["test/reference/**/*.test.ts"] } },
      { extends: true, test: { name: "studies", include: ["bench/studies/*.test.ts"] } },
    ],
  },
});
