// The owner's `rooftop.txt`: lines of `name = value`, as any editor saves them.
import type { Size } from "../../hal/ports/display.ts";
import { causeOf } from "../../hal/ports/system-error.ts";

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
  const text = new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes);
  let options: OwnerOptions = { sources: [] };
  text.split(/\r\n?|\n/).forEach((line, index) => {
    if (/^\s*(#|$)/.test(line)) return;
    const [, name = "", value = ""] = /^\s*(\w+)\s*[=:]\s*["']?(.+?)["']?\s*$/.exec(line) ?? [];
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
