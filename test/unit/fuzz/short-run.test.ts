import { execFile } from "node:child_process";
import { expect, it } from "vitest";

const PATIENCE_MS = 600_000;

it("survives a round of every fuzzing target", { timeout: PATIENCE_MS }, async () => {
  // ROOFTOP_RUNS counts single inputs for the other tests, and whole rounds for this program.
  const env = { ...process.env, ROOFTOP_RUNS: "1" };
  const { failure, output } = await new Promise<{ failure: Error | null; output: string }>((resolve) =>
    execFile(process.execPath, ["--import", "tsx", "test/fuzz/main.ts"], { env }, (failure, output) =>
      resolve({ failure, output }),
    ),
  );
  expect(failure, output).toBeNull();
  expect(output).toMatch(/^snapshot: [1-9]\d* cases, 0 failed/m);
});
