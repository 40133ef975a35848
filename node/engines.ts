/** What a chain was sampled with, beyond Ergodic itself, and the notes for when that changes what a seed gives. */
import { isDeepStrictEqual } from "node:util";
import type { Model } from "../src/model.js";
import { hadSimd, hasSimd } from "../src/trellis/simd/module.js";

export interface Engine {
  /** The version of Node. Unknown for draws from before it was recorded. */
  readonly node?: string;
  /** Whether WebAssembly SIMD was used. Absent if the model has no use for it. */
  readonly simd?: boolean;
}

/** Each chain's engines in the order of their use, under its number. */
export type ChainEngines = Readonly<Record<string, readonly Engine[]>>;

/** Whether the model draws hidden states, which the SIMD kernels do where they can be had. */
export function wantsSimd(model: Model): boolean {
  return Boolean(model.hidden || model.varying);
}

/** A chain's engines, once this thread has added to its draws. */
export function withThisEngine(earlier: readonly Engine[], model: Model): readonly Engine[] {
  const simd = wantsSimd(model) ? hasSimd() : hadSimd();
  const engine = { node: process.versions.node, ...(simd !== undefined && { simd }) };
  return isDeepStrictEqual(earlier.at(-1), engine) ? earlier : [...earlier, engine];
}

/** Whether every chain had SIMD throughout. Undefined if none had a use for it. */
export function allHadSimd(chains: ChainEngines): boolean | undefined {
  const uses = Object.values(chains).flatMap((engines) => engines.flatMap(({ simd }) => simd ?? []));
  return uses.length > 0 ? uses.every(Boolean) : undefined;
}

/** `firstNode` is the version of Node that began the run. */
export function engineNotes(chains: ChainEngines, firstNode: string | undefined): string[] {
  return [...simdNotes(chains), ...nodeNotes(chains, firstNode)];
}

function simdNotes(chains: ChainEngines): string[] {
  const plain = chainsWith(chains, ({ simd }) => simd === false);
  if (!plain) return [];
  const fast = chainsWith(chains, ({ simd }) => simd === true);
  const changes = Object.values(chains)
    .filter(([first, ...later]) => first.simd !== undefined && later.some(({ simd }) => simd === !first.simd))
    .map(([first]) => (first.simd ? "with SIMD and resumed without" : "without SIMD and resumed with it"));
  return [
    ...[...new Set(changes)].map((change) => `Begun ${change}, so the seed may not reproduce it.`),
    `WebAssembly SIMD was not available to ${plain}, which used plain JavaScript${fast ? `, and was used by ${fast}` : ""}. ` +
      "The draws are as valid, but the seed gives other draws where every chain has SIMD.",
  ];
}

function nodeNotes(chains: ChainEngines, firstNode: string | undefined): string[] {
  const major = (version: string | undefined): string | undefined => version?.split(".")[0];
  const used = new Set(Object.values(chains).flatMap((engines) => engines.flatMap(({ node }) => major(node) ?? [])));
  const first = major(firstNode);
  if (new Set([...used, ...(first ? [first] : [])]).size < 2) return [];
  const uses = [...used].map(
    (version) => `Node ${version} sampled ${chainsWith(chains, ({ node }) => major(node) === version)}`,
  );
  return [
    `${first ? `The run was begun with Node ${first}. ` : ""}${uses.join(", and ")}. Versions of Node round some ` +
      "functions differently, so the draws are as valid, but the seed may give other draws on any one of them.",
  ];
}

/** Such as "chains 2, 4". Empty if there are none. */
function chainsWith(chains: ChainEngines, matches: (engine: Engine) => boolean): string {
  const ids = Object.keys(chains).filter((id) => chains[id].some(matches));
  return ids.length === 0 ? "" : `${ids.length === 1 ? "chain" : "chains"} ${ids.join(", ")}`;
}
