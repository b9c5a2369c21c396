import { Linter } from "eslint";
import { expect, it } from "vitest";
import { importRules } from "../../tools/import-rules.js";

const config = [
  {
    files: ["**/*.ts"],
    plugins: { rooftop: { rules: { imports: importRules } } },
    rules: { "rooftop/imports": "error" },
  },
];

it.each([
  ["firmware/kernels/demux/a.ts", "../fec/crc32", true],
  ["firmware/kernels/demux/a.ts", "../../runtime/kernel.ts", false],
  ["firmware/signalling/a.ts", "node:fs", false],
  ["firmware/runtime/a.ts", "../../hal/ports/clock.ts", true],
  ["firmware/runtime/a.ts", "../../hal/file/clock.ts", false],
  ["firmware/runtime/a.ts", "../../app/television.ts", false],
  ["hal/file/a.ts", "../browser/server.ts", false],
  ["app/ui/a.ts", "../../hal/ports/remote.ts", false],
  ["app/a.ts", "node:fs", false],
  ["boards/desktop/a.ts", "../../hal/file/clock.ts", true],
])("%s importing %s is allowed: %s", (file, target, allowed) => {
  const messages = new Linter().verify(`import "${target}";`, config, file);
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(allowed ? [] : ["rooftop/imports"]);
});
