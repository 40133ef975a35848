/** Ctrl-C, and the signal with which a scheduler asks a process to end. */

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Only the first is caught, so a second ends the process at once. Returns a function that stops listening. */
export function catchFirstSignal(onSignal: (name: (typeof SIGNALS)[number]) => void): () => void {
  const release = (): void => {
    for (const name of SIGNALS) process.off(name, listener);
  };
  const listener: typeof onSignal = (name) => {
    release();
    onSignal(name);
  };
  for (const name of SIGNALS) process.on(name, listener);
  return release;
}
