// Stands in for firmware/runtime/kernel.ts while fuzzing.
import { readFileSync } from "node:fs";
import { instantiateSync } from "@assemblyscript/loader";
import { GUARD_BYTES, GUARDED_KERNELS, guardedPath } from "./guarded-build.ts";

/** Instances take turns, so two that are given the same input differ if either uses what it reads from a guard. */
const FILLINGS = [0xff, 0x5a].map((byte) => Buffer.alloc(GUARD_BYTES, byte));

const compiled = new Map<string, WebAssembly.Module>();
const checks: (() => void)[] = [];

export function loadKernel(name: string, host: WebAssembly.ModuleImports = {}) {
  const path = GUARDED_KERNELS.includes(name) ? guardedPath(name) : `dist/kernels/${name}.wasm`;
  if (!compiled.has(name)) compiled.set(name, new WebAssembly.Module(readFileSync(path)));
  const filling = FILLINGS[checks.length % FILLINGS.length];
  const zones: [at: number, label: number][] = [];
  const note = (at: number, label: number) => {
    zones.push([at, label]);
    return filling[0];
  };
  const { exports, instance } = instantiateSync(compiled.get(name), { host, guards: { note } });
  checks.push(() => {
    for (const [at, label] of zones) {
      if (!filling.equals(Buffer.from(exports.memory.buffer, at, GUARD_BYTES)))
        throw new Error(`The ${name} kernel wrote ${exports.__getString(label)}.`);
    }
  });
  return instance.exports;
}

/** Throws if any instance that was made since the last call has written outside a buffer. */
export function checkGuards() {
  for (const check of checks.splice(0)) check();
}
