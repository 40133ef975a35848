/** Draws that hold just these sets of parameters. A variable that they do not name is 1. */
export function drawsAt(fitted, ...sets) {
  const lookUp = (set, name) =>
    name.split(/[[,\]]/).reduce((value, key) => (key ? value?.[key - 1 >= 0 ? key - 1 : key] : value), set);
  return Object.fromEntries(
    fitted.variables.map((name) => [name, [Float64Array.from(sets, (set) => lookUp(set, name) ?? 1)]]),
  );
}
