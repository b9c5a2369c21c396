import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const THREAD_FAULTS = {
  throws: "throw new Error('sabotage')",
  exits: "process.exit(3)",
  hangs: "for (;;);",
};

/** A script for Node's `--require`. It brings down the first thread that runs `NAME.worker.js`, at one of its requests. */
export function sabotage(prefix: string, name: string, fault: keyof typeof THREAD_FAULTS, request: number) {
  const folder = mkdtempSync(prefix);
  const [script, mark] = [join(folder, "sabotage.cjs"), join(folder, "done")];
  writeFileSync(
    script,
    `const { existsSync, writeFileSync } = require("node:fs");
    const { parentPort } = require("node:worker_threads");
    const mark = ${JSON.stringify(mark)};
    let requests = 0;
    const on = parentPort?.on.bind(parentPort);
    if (parentPort && !existsSync(mark)) {
      parentPort.on = (event, listener) => on(event, (message) => {
        if (process.argv[1].endsWith("${name}.worker.js") && ++requests === ${request}) { writeFileSync(mark, ""); ${THREAD_FAULTS[fault]} }
        listener(message);
      });
    }`,
  );
  return { script, happened: () => existsSync(mark) };
}
