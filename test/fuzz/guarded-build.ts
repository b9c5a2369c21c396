// Kernels have no bounds checks, so an overrun inside their memory is silent. This builds them again from the same
// sources, with a guard zone after each static buffer, one on each side of each allocation, and checks on arrays.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

export const GUARD_BYTES = 1024;
/** Those that read what comes from outside. */
export const GUARDED_KERNELS = [
  ...["demux", "tlv", "mpeg2", "mpeg-audio", "aac", "ac3"],
  ...["isdbt-receive", "isdbt-decode", "atsc-receive"],
];
const SOURCES = "firmware/kernels";
const OUTPUT = "node_modules/.cache/rooftop/guarded";

/** `note` tells the host of a zone, and returns the byte with which to fill it. */
const GUARD = `
@external("guards", "note") declare function noteGuard(at: usize, name: string): u8;
function guard(at: usize, name: string): void { memory.fill(at, noteGuard(at, name), ${GUARD_BYTES}); }`;
const ALLOCATOR = `export function allocate(bytes: usize): usize {
  const start = (heap.alloc(bytes + 2 * ${GUARD_BYTES} + 64) + ${GUARD_BYTES} + 63) & ~63;
  guard(start - ${GUARD_BYTES}, "before an allocation of " + bytes.toString());
  guard(start + bytes, "after an allocation of " + bytes.toString());
  return start;
}`;
const STATIC_BUFFER = /const (\w+)(?:: usize)? = memory\.data\((.*?)(, \w+)?\);/g;

function withGuards(path: string, source: string) {
  if (path.endsWith("common/memory.ts")) return source.replace(/export function allocate[^]*?\n}/, ALLOCATOR) + GUARD;
  const guarded = source.replace(
    STATIC_BUFFER,
    (_, name, bytes, alignment = "") =>
      `const ${name} = memory.data((${bytes}) + ${GUARD_BYTES}${alignment}); guard(${name} + (${bytes}), "after ${name}");`,
  );
  return guarded === source ? source : guarded + GUARD;
}

export const guardedPath = (name: string) => join(OUTPUT, `${name}.wasm`);

/** Does nothing if no source has changed. */
export async function buildGuardedKernels() {
  const files = readdirSync(SOURCES, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => join(SOURCES, file))
    .sort();
  const sources = new Map(files.map((file) => [file, withGuards(file, readFileSync(file, "utf8"))]));
  const stamp = createHash("sha256")
    .update(JSON.stringify([...sources, GUARDED_KERNELS]))
    .digest("hex");
  const stampFile = join(OUTPUT, "stamp");
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return;
  mkdirSync(OUTPUT, { recursive: true });
  const compiler = await import("assemblyscript/asc");
  for (const name of GUARDED_KERNELS) {
    const entry = files.find((file) => basename(file) === `${name}.kernel.ts`);
    const draft = `${guardedPath(name)}.${process.pid}.wasm`;
    const options = ["--optimizeLevel", "0", "--uncheckedBehavior", "never", "--debug"];
    const { error } = await compiler.main([entry, "--outFile", draft, ...options], {
      stderr: process.stderr,
      readFile: (file, folder) => {
        const path = join(folder, file);
        return sources.get(path) ?? (existsSync(path) ? readFileSync(path, "utf8") : null);
      },
    });
    if (error) throw error;
    renameSync(draft, guardedPath(name));
  }
  writeFileSync(stampFile, stamp);
}
