import type { DocumentName } from "./api.ts";
import type { Host } from "./host.ts";

/** Saving waits for this many quiet seconds, so that a held key writes the flash once. */
const SAVE_DELAY = 1;

/** A value that is kept in a document. */
export class Stored<Value> {
  private changed = false;

  constructor(
    private readonly host: Host,
    private readonly document: DocumentName,
    private current: Value,
    private readonly format: (value: Value) => string,
    private readonly delay = SAVE_DELAY,
  ) {}

  get value(): Value {
    return this.current;
  }

  set(value: Value): void {
    this.current = value;
    this.changed = true;
    if (this.delay === 0) this.flush();
    else this.host.timers.start(`save ${this.document}`, this.delay, () => this.flush());
  }

  flush(): void {
    if (this.changed) this.host.send({ type: "store", document: this.document, text: this.format(this.current) });
    this.changed = false;
  }
}
