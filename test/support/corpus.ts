import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** The path of a file in the folder of outside captures, such as `corpus/atsc-480i-cc.m2t`. */
export function sharedPath(name: string) {
  const root = process.env.ROOFTOP_CORPUS;
  if (!root) throw new Error("Set ROOFTOP_CORPUS to the folder that holds corpus/ and iq/.");
  const path = resolve(root, name);
  if (!existsSync(path)) throw new Error(`ROOFTOP_CORPUS has no ${name}.`);
  return path;
}

export const corpusPath = (name: string) => sharedPath(`corpus/${name}`);
