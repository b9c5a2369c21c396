// `npm run build` builds everything into dist/; `npm run build -- NAME...` builds those kernels alone.
import { buildBundles } from "./build-bundles.ts";
import { buildDeclarations } from "./build-declarations.ts";
import { buildKernels } from "./build-kernels.ts";

const kernels = process.argv.slice(2);
await buildKernels(kernels);
if (kernels.length === 0) {
  await buildBundles();
  buildDeclarations();
}
