/** Chains in Web Workers. A page calls `sampleInWorkers`, and its worker's script calls `serveChains`. */
export { sampleInWorkers, type WorkerSampleOptions } from "./sample-in-workers.js";
export { serveChains } from "./serve-chains.js";
