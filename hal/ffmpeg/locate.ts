import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, resolve } from "node:path";

const SUFFIXES = process.platform === "win32" ? [".exe", ""] : [""];

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Where a program is, given its path or a name to look for on the PATH. */
export function locate(name: string): string | undefined {
  const folders = basename(name) === name ? (process.env.PATH ?? "").split(delimiter).filter(Boolean) : ["."];
  return folders.flatMap((folder) => SUFFIXES.map((suffix) => resolve(folder, name + suffix))).find(isProgram);
}
