import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const ROOT = dirname(createRequire(import.meta.url).resolve("#package/package.json"));

/** The place of a file that ships with Rooftop, the same whether the caller runs from source or from a bundle. */
export function packagePath(path: string): string {
  return join(ROOT, path);
}
