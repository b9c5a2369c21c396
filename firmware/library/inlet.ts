import { isUint8Array } from "node:util/types";

/** The rules that every stage has for its input: it is bytes, it is copied, and none comes after the end. */
export class Inlet {
  private ended = false;

  take(bytes: Uint8Array): Uint8Array {
    if (this.ended) throw new Error("push() was called after end()");
    if (!isUint8Array(bytes)) throw new TypeError("push() takes bytes, as a Uint8Array or a Buffer");
    return new Uint8Array(bytes);
  }

  /** True the first time. */
  end(): boolean {
    const first = !this.ended;
    this.ended = true;
    return first;
  }
}

/** Callers in JavaScript have no compiler to check their choices. */
export function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw new RangeError(`${name} must be one of ${choices.join(", ")}, not ${value}`);
}
