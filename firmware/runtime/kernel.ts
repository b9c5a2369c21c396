import { readFileSync } from "node:fs";
import { instantiateSync } from "@assemblyscript/loader";
import { packagePath } from "./package-path.ts";

/** A kernel's exports. A view of `memory` dies when the memory grows, which only a set-up call may cause. */
export type Kernel<Exports> = Exports & { readonly memory: WebAssembly.Memory };

/** A number that a kernel exports. */
export interface Constant {
  readonly value: number;
}

const compiled = new Map<string, WebAssembly.Module>();

/**
 * Makes a new instance of the kernel built from `NAME.kernel.ts`, with memory and state of its own.
 * `host` supplies the functions that the kernel declares in its `host.ts`.
 */
export function loadKernel<Exports>(name: string, host: WebAssembly.ModuleImports = {}): Kernel<Exports> {
  let module = compiled.get(name);
  if (!module) {
    module = new WebAssembly.Module(readFileSync(packagePath(`dist/kernels/${name}.wasm`)));
    compiled.set(name, module);
  }
  // The loader's own `exports` wrap each function for the sake of optional arguments, which no kernel takes.
  return instantiateSync(module, { host }).instance.exports as unknown as Kernel<Exports>;
}
