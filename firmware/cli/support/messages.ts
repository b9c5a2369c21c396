import { causeOf, errorCode } from "../../../hal/ports/system-error.ts";

export const EXIT_UNUSABLE = 1;
export const EXIT_WRONG_CALL = 2;

/** A call that cannot be right whatever the input holds. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

const CLEAR_LINE = "\r\x1b[K";

/** Broadcast text and file names must not reach the terminal as control codes. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, " ");
}

/** Takes a progress bar off the terminal. */
export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
}

/** One line on standard error. */
export function warn(message: string): void {
  clearProgress();
  process.stderr.write(`rooftop: ${printable(message)}\n`);
}

/** A command's report goes to standard output, unless one of its files does. */
export function printReport(text: string, ...outputs: (string | undefined)[]): void {
  if (outputs.includes("-")) console.error(text);
  else console.log(text);
}

/** Such as `3 frames` or `1 frame`. */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : noun.endsWith("s") ? "es" : "s"}`;
}

/** The parts that are there, with commas between. */
export function list(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(", ");
}

/** Says why a command failed, and returns the exit code. A reader that has closed the pipe is no failure. */
export function reportFailure(error: unknown): number {
  if (errorCode(error instanceof Error ? (error.cause ?? error) : error) === "EPIPE") return 0;
  warn(causeOf(error));
  if (process.env.ROOFTOP_DEBUG) console.error(error);
  return error instanceof UsageError ? EXIT_WRONG_CALL : EXIT_UNUSABLE;
}
