#!/usr/bin/env node
import { program } from "./program.ts";
import { runProgram } from "./support/run-program.ts";

await runProgram(program);
// A pipe that is still being read would keep the process alive, so leave once the output has drained.
process.stdout.write("", () => process.stderr.write("", () => process.exit()));
