import type { DocumentFormat } from "../../../app/api/documents.ts";
import type { Storage } from "../../../hal/ports/storage.ts";
import { causeOf } from "../../../hal/ports/system-error.ts";

export interface SoundDocument {
  readonly state: "sound";
  readonly text: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

/** `cause` is in plain words, to follow a colon. */
export type Finding =
  | SoundDocument
  | { readonly state: "absent" }
  | { readonly state: "damaged" | "newer" | "unreadable"; readonly cause: string };

function parseObject(text: string): Readonly<Record<string, unknown>> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null && !Array.isArray(value) ? { ...value } : undefined;
  } catch {
    return undefined;
  }
}

function judge(text: string, format: DocumentFormat): Finding {
  const fields = parseObject(text);
  if (!fields) return { state: "damaged", cause: text === "" ? "it is empty" : "it is not a whole JSON object" };
  const { version } = fields;
  if (typeof version !== "number" || !Number.isInteger(version) || version < 1) {
    return { state: "damaged", cause: "it has no format version" };
  }
  // A later format may have any shape.
  if (version > format.version) {
    return { state: "newer", cause: `its format is version ${version}, and this firmware knows ${format.version}` };
  }
  if (format.list !== undefined && !Array.isArray(fields[format.list])) {
    return { state: "damaged", cause: `it has no list of ${format.list}` };
  }
  return { state: "sound", text, fields };
}

/** Reads a document and says what state it is in. It never rejects. */
export async function examine(storage: Storage, name: string, format: DocumentFormat): Promise<Finding> {
  try {
    const text = await storage.read(name);
    return text === undefined ? { state: "absent" } : judge(text, format);
  } catch (error) {
    return { state: "unreadable", cause: causeOf(error) };
  }
}
