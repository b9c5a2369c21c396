import { constants } from "node:os";
import { getSystemErrorMap } from "node:util";
import { errorCode } from "../ports/system-error.ts";

/** An error like Node's own, for a value of `errno`. */
export function systemError(errno: number): Error {
  const known = Object.entries(constants.errno).find(([, value]) => value === errno)?.[0];
  const [code, message] = getSystemErrorMap().get(-errno) ?? [known, known ?? `system error ${errno}`];
  return Object.assign(new Error(message), { code });
}

export const failedWith = (error: unknown, ...codes: string[]): boolean => codes.includes(errorCode(error) ?? "");

/** The device has been unplugged, or never was there. */
export const isGone = (error: unknown): boolean => failedWith(error, "ENODEV", "ENOENT", "ENXIO", "ESHUTDOWN");

export const isForbidden = (error: unknown): boolean => failedWith(error, "EACCES", "EPERM");
