import { CommanderError, type Command } from "commander";
import { oneOf } from "./arguments.ts";
import { EXIT_WRONG_CALL, reportFailure } from "./messages.ts";

/** Commander's complaints that do not say what would be right. */
const BARE_COMPLAINT = /^error: (unknown|missing|too many|required).*$/m;

/** The rules of every command: a choice may be in any letter case, and a wrong call points to its help. */
function applyConventions(command: Command, fullName: string): void {
  for (const option of command.options) if (option.argChoices) option.argParser(oneOf(option.argChoices));
  command.exitOverride().configureOutput({
    outputError: (text, write) => write(text.replace(BARE_COMPLAINT, `$&; see "${fullName} --help"`)),
  });
  for (const inner of command.commands) applyConventions(inner, `${fullName} ${inner.name()}`);
}

/** Runs the command line, and sets the exit code. It never rejects. */
export async function runProgram(program: Command): Promise<void> {
  applyConventions(program, program.name());
  process.stdout.on("error", (error) => process.exit(reportFailure(error) || process.exitCode));
  // Warnings that nobody reads are no reason to leave a file unfinished.
  process.stderr.on("error", () => undefined);
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_WRONG_CALL;
    else process.exitCode = reportFailure(error);
  }
}
