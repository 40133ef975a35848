/**
 * A checkpoint file: one line of JSON, then the chain in V8's serialisation format. That format stays readable by later
 * versions of Node, and keeps exactly what `structuredClone` keeps, down to typed arrays that share a buffer.
 */
import { Deserializer, Serializer } from "node:v8";
import type { Checkpoint } from "../../src/chain.js";
import type { MoveCounts } from "../../src/draws.js";
import type { Engine } from "../engines.js";
import { readIfPresent, replaceFile } from "../files.js";
import { sha256 } from "../hashes.js";
import { checkFormat, checkpointPath, FORMAT } from "./layout.js";

interface Heading {
  readonly iteration: number;
  readonly moves: MoveCounts;
  /** Of the saved state, if finite. A model that is built again must give the same. */
  readonly logPosterior?: number;
  /** What has sampled the chain so far. */
  readonly engines?: readonly Engine[];
}

export interface SavedChain extends Heading {
  restore(): Checkpoint;
}

export function writeCheckpoint(
  folder: string,
  id: number,
  checkpoint: Checkpoint,
  density: number,
  engines?: readonly Engine[],
): void {
  // Not `v8.serialize`, which gives each typed array a buffer of its own.
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(checkpoint);
  const body = serializer.releaseBuffer();
  const { iteration, moves } = checkpoint;
  const logPosterior = Number.isFinite(density) ? density : undefined;
  const heading = JSON.stringify({
    format: FORMAT,
    chain: id,
    iteration,
    moves,
    logPosterior,
    engines,
    sha256: sha256(body),
  });
  replaceFile(checkpointPath(folder, id), [`${heading}\n`, body]);
}

/** Undefined if the chain has no checkpoint, or a damaged one, or another chain's: it then has to start from its seed. */
export function readCheckpoint(folder: string, id: number): SavedChain | undefined {
  const path = checkpointPath(folder, id);
  const bytes = readIfPresent(path);
  if (!bytes) return undefined;
  const end = bytes.indexOf("\n");
  const body = bytes.subarray(end + 1);
  let heading: Heading & { format: number; chain?: number; sha256: string };
  try {
    heading = { ...JSON.parse(bytes.toString("utf8", 0, Math.max(end, 0))) };
  } catch {
    return undefined;
  }
  checkFormat(path, heading.format);
  if (heading.sha256 !== sha256(body) || (heading.chain ?? id) !== id) return undefined;
  const restore = (): Checkpoint => {
    const deserializer = new Deserializer(body);
    deserializer.readHeader();
    return deserializer.readValue();
  };
  const { iteration, moves, logPosterior, engines } = heading;
  return { iteration, moves, logPosterior, engines, restore };
}
