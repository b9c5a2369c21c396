/** A map that forgets what was set longest ago once its values weigh more than a limit. */
export class BoundedMap<Value> {
  private readonly entries = new Map<string, { readonly value: Value; readonly weight: number }>();
  private total = 0;
  /** It has had to forget something. */
  overflowed = false;

  constructor(private readonly limit: number) {}

  get weight(): number {
    return this.total;
  }

  get(key: string): Value | undefined {
    return this.entries.get(key)?.value;
  }

  set(key: string, value: Value, weight: number): void {
    this.delete(key);
    this.entries.set(key, { value, weight });
    this.total += weight;
    if (this.total <= this.limit) return;
    this.overflowed = true;
    // Making room for many at once keeps the cost of each constant.
    for (const oldest of this.entries.keys()) {
      if (this.total <= this.limit * 0.9) break;
      this.delete(oldest);
    }
  }

  /** The oldest first. */
  get values(): Value[] {
    return Array.from(this.entries.values(), ({ value }) => value);
  }

  private delete(key: string): void {
    this.total -= this.entries.get(key)?.weight ?? 0;
    this.entries.delete(key);
  }
}
