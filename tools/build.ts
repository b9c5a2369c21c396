// `npm run build` builds everything into dist/; `npm run build -- NAME...` builds those kernels alone.
import { buildKernels } from "./build-kernels.ts";

await buildKernels(process.argv.slice(2));
