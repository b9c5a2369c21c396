import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type TypeScript from "typescript";

const SOURCES = "firmware/library";
const OUTPUT = "dist/library";

/** Each file is taken alone, which is quick. A type from outside the library would not ship, and so is refused. */
export function buildDeclarations(): void {
  // An import would first search all 9 MB of the compiler for its exports.
  const typescript = createRequire(import.meta.url)("typescript") as typeof TypeScript;
  mkdirSync(OUTPUT, { recursive: true });
  for (const fileName of readdirSync(SOURCES)) {
    const source = readFileSync(join(SOURCES, fileName), "utf8");
    const { outputText, diagnostics: [fault] = [] } = typescript.transpileDeclaration(source, { fileName });
    if (fault) throw new Error(`${fileName}: ${typescript.flattenDiagnosticMessageText(fault.messageText, " ")}`);
    if (outputText.includes('"../')) throw new Error(`${fileName} declares a type from outside the library`);
    writeFileSync(join(OUTPUT, fileName.replace(/ts$/, "d.ts")), outputText.replaceAll('.ts";', '.js";'));
  }
}
