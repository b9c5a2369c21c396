import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const SOURCES = "firmware/kernels";
const OUTPUT = "dist/kernels";
const STAMPS = "build/kernel-stamps";
const ENTRY_SUFFIX = ".kernel.ts";
const SETTINGS = ["asconfig.json", "node_modules/assemblyscript/package.json"];

/** Named indirectly, because its type declarations would put AssemblyScript's globals into the whole program. */
const COMPILER = "assemblyscript/asc";

interface Compiler {
  main(argv: string[], options: { stderr: NodeJS.WritableStream }): Promise<{ error: Error | null }>;
}

/** A source file and everything that it imports. */
function withImports(file: string, found = new Set<string>()): Set<string> {
  if (found.has(file) || !existsSync(file)) return found;
  found.add(file);
  for (const [, target = ""] of readFileSync(file, "utf8").matchAll(/from "(\.[^"]*)"/g)) {
    withImports(join(dirname(file), `${target}.ts`), found);
  }
  return found;
}

function fingerprint(entry: string): string {
  const hash = createHash("sha256");
  for (const file of [...SETTINGS, ...withImports(entry)]) hash.update(readFileSync(file));
  return hash.digest("hex");
}

async function buildKernel(name: string, entry: string): Promise<void> {
  const output = join(OUTPUT, `${name}.wasm`);
  const stampFile = join(STAMPS, name);
  // It covers the output too, which may have been replaced or cut short.
  const stamp = (): string => fingerprint(entry) + createHash("sha256").update(readFileSync(output)).digest("hex");
  if (existsSync(output) && existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp()) return;

  console.error(`Compiling the ${name} kernel`);
  const compiler = (await import(COMPILER)) as Compiler;
  // --debug keeps function names for profilers; the code is optimised all the same.
  const { error } = await compiler.main([entry, "--outFile", output, "--debug"], { stderr: process.stderr });
  if (error) throw new Error(`The ${name} kernel does not compile: ${error.message}`);
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(stampFile, stamp());
}

/** Compiles each `NAME.kernel.ts` whose sources have changed to `NAME.wasm`; only those in `names`, if any are given. */
export async function buildKernels(names: readonly string[]): Promise<void> {
  for (const file of readdirSync(SOURCES, { recursive: true, encoding: "utf8" }).sort()) {
    if (!file.endsWith(ENTRY_SUFFIX)) continue;
    const name = basename(file, ENTRY_SUFFIX);
    if (names.length === 0 || names.includes(name)) await buildKernel(name, join(SOURCES, file));
  }
}
