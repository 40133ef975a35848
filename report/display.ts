/** Lets a result show itself as the value of a notebook's cell. */

type Bundle = Record<string, string>;

/** The method is the one that Deno's Jupyter kernel calls. It is not enumerable, so the value stays plain data. */
export function displaying<Value extends object>(value: Value, bundle: () => Bundle | Promise<Bundle>): Value {
  return Object.defineProperty(value, Symbol.for("Jupyter.display"), { value: bundle, configurable: true });
}

/** The same, and `console.log` and `String` give the text. */
export function printing<Value extends object>(
  value: Value,
  text: () => string,
  rich: () => Bundle | Promise<Bundle>,
): Value {
  const printable = Object.defineProperties(value, {
    toString: { value: text },
    [Symbol.for("nodejs.util.inspect.custom")]: { value: text },
  });
  return displaying(printable, async () => ({ "text/plain": text(), ...(await rich()) }));
}
