/** The script of each Web Worker: it builds the model from what the page sends. */
import { family, hmm } from "ergodic";
import { serveChains } from "ergodic/browser";

serveChains(({ y, states }: { y: number[]; states: number }) => hmm({ y, states, family: family.normal() }));
