import { findDescriptors, type Descriptor } from "../mpeg/descriptors.ts";
import { ATSC_DESCRIPTORS } from "./descriptors.ts";

function describe(descriptor: Descriptor): object {
  const { tag, body } = descriptor;
  const type = ATSC_DESCRIPTORS.find((known) => known.tag === tag);
  const [fields] = type ? findDescriptors([descriptor], type) : [];
  const data = Array.from(body, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return { tag, ...(fields && { name: type?.name, fields }), data };
}

/** A copy of parsed tables as plain JSON, in which every descriptor loop, at any depth, has been read. */
export function withDescriptorsRead(tables: object): object {
  const text = JSON.stringify(tables, (key, value: unknown) =>
    key === "descriptors" ? (value as Descriptor[]).map(describe) : value,
  );
  return JSON.parse(text) as object;
}
