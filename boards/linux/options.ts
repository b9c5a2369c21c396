// The owner's `rooftop.txt`: lines of `name = value`, as any editor saves them.
import type { Size } from "../../hal/ports/display.ts";
import { causeOf } from "../../hal/ports/system-error.ts";
import { decodeText, linesOf } from "../../hal/ports/text.ts";

export interface OwnerOptions {
  readonly sources: readonly string[];
  readonly size?: Size;
  readonly audio?: string;
}

function sizeOf(text: string): Size {
  const [, width, height] = /^([1-9]\d{2,3}) *[x×] *([1-9]\d{2,3})$/i.exec(text) ?? [];
  if (!width || !height) throw new Error("write the size as in 1920x1080");
  return { width: Number(width), height: Number(height) };
}

/** A line that cannot be used is reported and passed over, since the box must still start. */
export function parseOptions(bytes: Uint8Array, warn: (message: string) => void): OwnerOptions {
  let options: OwnerOptions = { sources: [] };
  linesOf(decodeText(bytes)).forEach((line, index) => {
    if (/^\s*(#|$)/.test(line)) return;
    const [, name = "", value = ""] =
      /^\s*(\w+)\s*[=:]\s*["']?(\S.*?)["']?\s*$/.exec(line.replace(/\s+#\s.*/, "")) ?? [];
    try {
      if (/^source$/i.test(name)) options = { ...options, sources: [...options.sources, value] };
      else if (/^size$/i.test(name)) options = { ...options, size: sizeOf(value) };
      else if (/^audio$/i.test(name)) options = { ...options, audio: value };
      else throw new Error("write source, size or audio, then = and a value");
    } catch (error) {
      warn(`rooftop.txt, line ${index + 1}: ${causeOf(error)}`);
    }
  });
  return options;
}
