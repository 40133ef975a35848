/** Fits that display themselves in a notebook. */
import type { Fit } from "../src/draws.js";
import { displaying } from "./display.js";

/** The code that draws it is loaded only if a notebook asks. */
export function displayingFit<Result extends Fit>(fit: Result): Result {
  return displaying(fit, async () => ({
    "text/plain": fit.model,
    "text/html": (await import("./page/overview.js")).fitHtml(fit),
  }));
}
