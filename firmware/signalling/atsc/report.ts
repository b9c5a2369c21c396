import { describeDescriptors } from "../descriptors.ts";
import type { Descriptor } from "../mpeg/descriptors.ts";

/** A copy of parsed tables as plain JSON, in which every descriptor loop, at any depth, has been read. */
export function withDescriptorsRead(tables: object): object {
  const text = JSON.stringify(tables, (key, value: unknown) =>
    key === "descriptors" ? describeDescriptors(value as Descriptor[], { standard: "atsc" }) : value,
  );
  return JSON.parse(text) as object;
}
