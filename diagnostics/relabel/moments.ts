import { wrapAngle } from "../../src/numerics/circle.js";

/** A running mean and standard deviation (Welford 1962). An angle is taken within half a turn of the mean so far. */
export class Moments {
  count = 0;
  mean = 0;
  private scatter = 0;

  constructor(readonly isCircular = false) {}

  /** What is not finite is passed over. */
  add(given: number): void {
    if (!Number.isFinite(given)) return;
    const value = this.isCircular ? wrapAngle(given, this.mean) : given;
    const deviation = value - this.mean;
    this.mean += deviation / ++this.count;
    this.scatter += deviation * (value - this.mean);
  }

  get sd(): number {
    return this.count > 0 ? Math.sqrt(this.scatter / this.count) : 0;
  }
}
