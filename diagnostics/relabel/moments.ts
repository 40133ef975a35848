/** A running mean and standard deviation (Welford 1962). */
export class Moments {
  count = 0;
  mean = 0;
  private scatter = 0;

  /** What is not finite is passed over. */
  add(value: number): void {
    if (!Number.isFinite(value)) return;
    const deviation = value - this.mean;
    this.mean += deviation / ++this.count;
    this.scatter += deviation * (value - this.mean);
  }

  get sd(): number {
    return this.count > 0 ? Math.sqrt(this.scatter / this.count) : 0;
  }
}
