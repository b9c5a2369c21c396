import { execFileSync } from "node:child_process";

/** Runs FFmpeg quietly and returns its standard output. Each argument is a string of options, or a list taken as it is. */
export function ffmpeg(...parts: (string | string[])[]) {
  const options = parts.flatMap((part) => (Array.isArray(part) ? part : part.trim().split(/\s+/)));
  return execFileSync("ffmpeg", ["-nostdin", "-y", "-v", "error", ...options], { maxBuffer: 2 ** 31, stdio: "pipe" });
}
