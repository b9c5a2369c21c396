// The fields of SigMF 1.x metadata that say how to read the samples.
import type { z } from "zod/v3";
import { strictJson } from "../ports/json.ts";
import type { SampleEncoding } from "../ports/samples.ts";
import { decodeText, linesOf } from "../ports/text.ts";
import { SourceError } from "../ports/tuner.ts";
import { hertzOf } from "./hertz.ts";

export interface Capture {
  /** Counted from the first sample of the data file. */
  readonly firstSample: number;
  /** Bytes before that sample which are not samples. */
  readonly headerBytes: number;
}

export interface Metadata {
  readonly datatype: string | undefined;
  readonly rateHz: number | undefined;
  readonly centreHz: number | undefined;
  /** The data file's name, if it is not the usual one. */
  readonly dataset: string | undefined;
  /** In rising order. */
  readonly captures: readonly Capture[];
  readonly trailingBytes: number;
}

/** SigMF's names, then those of SoapySDR, UHD and NumPy. Without a byte order, little-endian is meant. */
const DATATYPES: readonly (readonly [RegExp, SampleEncoding])[] = [
  [/^(cu8|uc8)([_-]?[lb]e)?$/i, "cu8"],
  [/^(ci8|cs8|sc8)([_-]?[lb]e)?$/i, "ci8"],
  [/^(ci16|cs16|sc16)([_-]?le)?$/i, "ci16"],
  [/^(cf32|fc32|complex64)([_-]?le)?$/i, "cf32"],
];
const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: "text",
  integer: "a whole number",
  array: "a list",
  object: "an object",
};
const LONGEST_QUOTE = 40;

export function encodingOf(datatype: string): SampleEncoding | undefined {
  return DATATYPES.find(([pattern]) => pattern.test(datatype))?.[1];
}

/** A value from the file, short and on one line, for a message. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

/** Tells from the first bytes of a file. Text before the brace is let by, so that it is reported as bad JSON. */
export function looksLikeMetadata(head: Uint8Array): boolean {
  const text = decodeText(head);
  return /^[^{\0]*\{\s*"/.test(text) && /"(global"|core:)/i.test(text);
}

/** For `JSON.parse`: puts keys in lower case, trims text, and drops fields that were left blank. */
function tidy(_key: string, value: unknown): unknown {
  if (typeof value === "string") return value.trim() || undefined;
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value ?? undefined;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key.trim().toLowerCase(), field]));
}

function metadataSchema(zod: typeof z): z.ZodType<Metadata, z.ZodTypeDef, unknown> {
  const fromText = (value: unknown): unknown => (typeof value === "string" ? (hertzOf(value) ?? value) : value);
  const text = zod.string().optional();
  const number = zod.preprocess(fromText, zod.number()).optional();
  const count = zod.preprocess(fromText, zod.number().int().min(0)).default(0);
  const global = zod.object({
    "core:datatype": text,
    "core:sample_rate": number,
    "core:frequency": number,
    "core:dataset": text,
    "core:num_channels": zod.preprocess(fromText, zod.literal(1)).optional(),
    "core:offset": count,
    "core:trailing_bytes": count,
  });
  const capture = zod.object({ "core:sample_start": count, "core:frequency": number, "core:header_bytes": count });
  return zod.object({ global, captures: zod.array(capture).default([]) }).transform(({ global, captures }) => {
    const sorted = captures.sort((a, b) => a["core:sample_start"] - b["core:sample_start"]);
    // Writers differ on whether a capture's start includes the recording's offset.
    const offset = (sorted[0]?.["core:sample_start"] ?? 0) >= global["core:offset"] ? global["core:offset"] : 0;
    return {
      datatype: global["core:datatype"],
      rateHz: global["core:sample_rate"],
      centreHz: sorted[0]?.["core:frequency"] ?? global["core:frequency"],
      dataset: global["core:dataset"],
      captures: sorted.map((each) => ({
        firstSample: each["core:sample_start"] - offset,
        headerBytes: each["core:header_bytes"],
      })),
      trailingBytes: global["core:trailing_bytes"],
    };
  });
}

function wanted(issue: z.ZodIssueOptionalMessage): string {
  if (issue.code === "invalid_literal") return quote(issue.expected);
  if (issue.code === "too_small") return `${issue.minimum} or more`;
  return (issue.code === "invalid_type" ? TYPE_NAMES[issue.expected] : undefined) ?? "a number";
}

function parseJson(name: string, bytes: Uint8Array): unknown {
  const json = strictJson(decodeText(bytes));
  if (json.trim() === "") throw new SourceError(`${name} is empty`);
  try {
    return JSON.parse(json, tidy);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    const place = position ? ` at line ${linesOf(json.slice(0, Number(position))).length}` : "";
    throw new SourceError(`cannot use ${name}: it is not valid JSON${place}`);
  }
}

/** Throws `SourceError`, which calls the file `name`. */
export async function parseMetadata(name: string, bytes: Uint8Array): Promise<Metadata> {
  const json = parseJson(name, bytes);
  // No other source needs the package. Its version 3 interface loads in 20 ms, where the newer one takes 140.
  const { z: zod } = await import("zod/v3");
  const errorMap: z.ZodErrorMap = (issue, { data }) => ({
    message: data === undefined ? "is missing" : `must be ${wanted(issue)}, not ${quote(data)}`,
  });
  const result = metadataSchema(zod).safeParse(json, { errorMap });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue?.path.findLast((key) => typeof key === "string") ?? "the metadata";
  throw new SourceError(`cannot use ${name}: ${field} ${issue?.message ?? "is wrong"}`);
}
