// Prints CI's last line from the number of failed steps and Vitest's JSON reports. A skipped test counts as failed.
import { existsSync, readFileSync } from "node:fs";

const [failedSteps = "0", ...paths] = process.argv.slice(2);
let passed = 0;
let failed = 0;
for (const path of paths) {
  const report = existsSync(path) ? (JSON.parse(readFileSync(path, "utf8")) as Record<string, number>) : {};
  const { numTotalTests = 0, numPassedTests = 0 } = report;
  passed += numPassedTests;
  failed += numTotalTests === 0 ? 1 : numTotalTests - numPassedTests;
}
failed = Math.max(failed, Number(failedSteps));
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
