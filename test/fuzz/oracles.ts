import { ok } from "node:assert";
import { createHash } from "node:crypto";
import { SourceError } from "../../hal/ports/tuner.ts";

/** Throws if any number in a value, however deep, is NaN or infinite. */
export function assertFinite(value: unknown, path = "the output") {
  if (typeof value === "number") ok(Number.isFinite(value), `${path} is ${value}`);
  else if (value instanceof Float32Array) ok(value.every(Number.isFinite), `${path} has a sample that is not finite`);
  else if (typeof value === "object" && value && !ArrayBuffer.isView(value))
    for (const [key, field] of Object.entries(value)) assertFinite(field, `${path}.${key}`);
}

export function digestOf(parts: readonly ArrayBufferView[]) {
  const hash = createHash("sha1");
  for (const part of parts) hash.update(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
  return hash.digest("hex");
}

/** Undefined if the work is refused with a cause. Any other failure is thrown on. */
export async function unlessRefused<Result>(work: () => Result, refusal: new () => Error = SourceError) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof refusal || error instanceof SourceError) return undefined;
    throw error;
  }
}
