// What the name of a source stands for on disk.
import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { withoutCredentials } from "../../../hal/network/url-names.ts";
import { isSigmfData, sigmfParts } from "../../../hal/sdr/sigmf.ts";

export function kindOf(path: string): "file" | "folder" | undefined {
  try {
    const status = statSync(path);
    return status.isDirectory() ? "folder" : status.isFile() ? "file" : undefined;
  } catch {
    return undefined;
  }
}

/**
 * What a source is called in the stored channel list: a recording by its absolute path, and anything else as it was
 * typed, less any password. A SigMF recording has three names, of which its metadata's is taken.
 */
export function addressOf(name: string): string {
  if (name === "-") return name;
  const metadata = kindOf(name) !== "file" || isSigmfData(name) ? sigmfParts(name).meta : undefined;
  if (metadata !== undefined) return resolve(metadata);
  return kindOf(name) ? resolve(name) : withoutCredentials(name);
}

/** A SigMF recording is two files, and counts once. */
export function filesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => !name.startsWith("."))
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map((name) => join(folder, name))
    .filter((path) => kindOf(path) === "file" && !(isSigmfData(path) && sigmfParts(path).meta !== undefined));
}
