import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { OutputError } from "../../../hal/file/output-file.ts";
import { causeOf } from "../../../hal/ports/system-error.ts";
import { sigmfParts } from "../../../hal/sdr/sigmf.ts";
import { UsageError } from "./messages.ts";

/** The same for every name of one ordinary file; undefined for a device, which may be shared. */
function identity(path: string): string | undefined {
  try {
    const status = statSync(path, { bigint: true });
    return status.isFile() ? `${status.dev} ${status.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}

/** Whether two paths lead to one ordinary file, or would once it was made. */
export function isSameFile(one: string, other: string): boolean {
  const wanted = identity(one);
  return wanted !== undefined && wanted === identity(other);
}

/** Some files are made only when the work is done, which is too late to learn that they cannot be. */
function checkWritable(path: string): void {
  try {
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw new OutputError(`cannot write ${path}: ${causeOf(error)}`);
  }
}

/** Refuses a call that would write over its own source, write two results to one place, or write where it cannot. */
export function checkOutputs(source: string, outputs: readonly (string | undefined)[]): void {
  const parts = Object.values(sigmfParts(source)).filter((path) => path !== undefined);
  const taken = new Map((source === "-" ? [] : [source, ...parts]).map((path) => [identity(path), "the source"]));
  for (const output of outputs) {
    const key = output === undefined ? undefined : identity(output);
    if (key === undefined) continue;
    const clash = taken.get(key);
    if (clash) throw new UsageError(`cannot write to ${output ?? ""}: it is also ${clash}`);
    taken.set(key, "another output");
  }
  for (const output of outputs) if (output !== undefined && output !== "-") checkWritable(output);
}
