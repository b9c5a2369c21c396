/**
 * A share of work that grows as a stream goes on, up to a ceiling. It is for work that a few bytes can ask for again and
 * again, and keeps its cost in proportion to the length of the stream.
 */
export class Ration {
  private left: number;
  private reached: number | undefined;

  /** It starts at `most`, and gains `rate` for each unit of the stream's progress. */
  constructor(private readonly size: { readonly most: number; readonly rate: number }) {
    this.left = size.most;
  }

  get isSpent(): boolean {
    return this.left <= 0;
  }

  /** Going over the same ground again gains nothing. */
  advanceTo(position: number): void {
    const { reached = position, size } = this;
    this.reached = Math.max(reached, position);
    this.left = Math.min(size.most, this.left + (this.reached - reached) * size.rate);
  }

  /** It may run into debt. */
  spend(work: number): void {
    this.left -= work;
  }
}
