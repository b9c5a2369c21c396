import { beforeAll, expect, it } from "vitest";
import { buildGuardedKernels } from "../../fuzz/guarded-build.ts";
import { checkGuards, loadKernel } from "../../fuzz/guarded-kernel.ts";

beforeAll(buildGuardedKernels, 600_000);

it.each([
  ["a static buffer", "ac3", (kernel) => kernel.bitInput() + 16384, "after BIT_INPUT"],
  ["the start of an allocation", "tlv", (kernel) => kernel.foundPackets() - 1, "before an allocation of 4096"],
  ["the end of an allocation", "tlv", (kernel) => kernel.foundPackets() + 4096, "after an allocation of 4096"],
])("sees a write one byte outside %s", (_, name, addressIn, message) => {
  loadKernel(name);
  expect(checkGuards).not.toThrow();
  const kernel = loadKernel(name);
  new Uint8Array(kernel.memory.buffer)[addressIn(kernel)] = 0;
  expect(checkGuards).toThrow(message);
});
