/** Fits a hidden Markov model to a column of the user's CSV file, and shows the traces as they grow. */
import { type Draws, parseTable, summary, type Table } from "ergodic";
import { sampleInWorkers } from "ergodic/browser";
import { createTraces } from "./traces.js";

const find = <Kind = HTMLInputElement>(selector: string) => document.querySelector(selector) as Kind;
const [file, start, stop, status, result] = ["#file", "#start", "#stop", "#status", "#summary"].map((id) => find(id));
const column = find<HTMLSelectElement>("#column");
const progress = find<HTMLProgressElement>("progress");
let table: Table;

async function readFile(): Promise<void> {
  column.replaceChildren();
  const chosen = file.files?.[0];
  if (!chosen) return;
  table = parseTable(new Uint8Array(await chosen.arrayBuffer()), { name: chosen.name });
  column.replaceChildren(...table.columns.map((name) => new Option(name, name)));
  status.textContent = table.notes.join(" ");
}

async function sample(): Promise<void> {
  const [states, draws, seed] = ["#states", "#draws", "#seed"].map((id) => find(id).valueAsNumber);
  const y = table.numbers(column.value);
  const stopping = new AbortController();
  const showTraces = () => createTraces(find("#traces"), draws);
  const means = (all: Draws) => Object.entries(all).filter(([name]) => name.startsWith("mean"));
  const addToTraces = showTraces();
  stop.onclick = () => stopping.abort();
  [start.disabled, stop.disabled, status.textContent, result.textContent] = [true, false, "Sampling…", ""];

  const fit = await sampleInWorkers(
    () => new Worker(new URL("worker.js", import.meta.url), { type: "module" }),
    { y, states },
    {
      draws,
      seed,
      signal: stopping.signal,
      onDraws: (batch) => addToTraces(means(batch)),
      onProgress: ({ done, total }) => progress.setAttribute("value", String(done / total)),
    },
  );
  // The live traces were as sampled. These are relabelled.
  showTraces()(means(fit.draws));
  status.textContent = [fit.complete ? "Done." : "Stopped.", ...table.notes, ...fit.notes].join(" ");
  result.textContent = String(summary(fit));
}

function showingErrors(work: () => Promise<void>): (event: Event) => Promise<void> {
  return async (event) => {
    event.preventDefault();
    try {
      await work();
    } catch (error) {
      status.textContent = `Error: ${(error as Error).message}`;
    }
    [start.disabled, stop.disabled, file.disabled] = [false, true, false];
  };
}

file.onchange = showingErrors(readFile);
find("form").onsubmit = showingErrors(() => {
  file.disabled = true;
  return sample();
});
