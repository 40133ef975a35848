/** Trace plots on canvases, which grow as draws come in. */

const COLORS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7"];
const [WIDTH, HEIGHT, MARGIN] = [1600, 240, 110];

interface Trace {
  readonly pen: CanvasRenderingContext2D;
  /** The values that are drawn, for each chain, and how many have come in. */
  readonly chains: { points: number[]; count: number }[];
}

/** Empties `container`, and returns a function that adds a batch of draws to it. */
export function createTraces(container: HTMLElement, draws: number): (batch: [string, Float64Array[]][]) => void {
  container.replaceChildren();
  const traces = new Map<string, Trace>();
  // More points than pixels would only slow the page down.
  const stride = Math.ceil(draws / (WIDTH / 2));
  return (batch) => {
    for (const [name, chains] of batch) {
      const trace = traces.get(name) ?? addFigure(container, name, chains.length);
      traces.set(name, trace);
      for (const [index, chain] of trace.chains.entries())
        for (const value of chains[index]) if (chain.count++ % stride === 0) chain.points.push(value);
      draw(trace, (stride * (WIDTH - MARGIN)) / draws);
    }
  };
}

function addFigure(container: HTMLElement, name: string, chains: number): Trace {
  const figure = container.appendChild(document.createElement("figure"));
  figure.appendChild(document.createElement("figcaption")).textContent = name;
  const canvas = Object.assign(figure.appendChild(document.createElement("canvas")), { width: WIDTH, height: HEIGHT });
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  return { pen, chains: Array.from({ length: chains }, () => ({ points: [], count: 0 })) };
}

function draw({ pen, chains }: Trace, spacing: number): void {
  const values = chains.flatMap(({ points }) => points);
  if (values.length === 0) return;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  pen.clearRect(0, 0, WIDTH, HEIGHT);
  pen.font = "24px system-ui";
  pen.fillText(high.toPrecision(4), 0, 24);
  pen.fillText(low.toPrecision(4), 0, HEIGHT - 4);
  for (const [index, { points }] of chains.entries()) {
    pen.beginPath();
    for (const [at, value] of points.entries())
      pen.lineTo(MARGIN + at * spacing, (HEIGHT * (high - value)) / (high - low || 1));
    pen.strokeStyle = COLORS[index % COLORS.length];
    pen.stroke();
  }
}
