import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** Makes a folder that goes when the test file ends. Returns a function that gives paths inside it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "rooftop-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name: string) => join(folder, name);
}
