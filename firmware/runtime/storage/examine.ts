import type { DocumentFormat } from "../../../app/api/documents.ts";
import { strictJson } from "../../../hal/ports/json.ts";
import type { Storage } from "../../../hal/ports/storage.ts";
import { causeOf } from "../../../hal/ports/system-error.ts";
import { withProperNames } from "./field-names.ts";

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

/** Only the box's own way of writing reaches the app, whose engine is too slow to allow for others. */
function parse(stored: string): { text: string; value: unknown } | undefined {
  const attempt = (json: string): ReturnType<typeof parse> => {
    try {
      const given: unknown = JSON.parse(json);
      const value = withProperNames(given);
      return { text: value === given ? json : JSON.stringify(value), value };
    } catch {
      return undefined;
    }
  };
  return attempt(stored) ?? attempt(strictJson(stored));
}

function judge(stored: string, format: DocumentFormat): Finding {
  const { text = "", value } = parse(stored) ?? {};
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    return { state: "damaged", cause: stored === "" ? "it is empty" : "it is not a whole JSON object" };
  }
  const fields: SoundDocument["fields"] = { ...value };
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
