// MMT's text is Unicode, which the 8-unit code cannot hold. It travels after one of DVB's selectors instead.
import { UTF_16_SELECTOR, UTF_8_SELECTOR } from "../../../signalling/dvb/text.ts";
import type { Bytes } from "../../mux/fields.ts";

function shorterForm(text: string): Bytes {
  if (text === "") return [];
  const [narrow, wide] = [Buffer.from(text), Buffer.from(text, "utf16le").swap16()];
  return wide.length < narrow.length ? [UTF_16_SELECTOR, ...wide] : [UTF_8_SELECTOR, ...narrow];
}

/** As many whole characters as fit into `room` bytes. */
export function encodeText(text: string, room = Infinity): Bytes {
  let bytes = shorterForm(text);
  if (bytes.length <= room) return bytes;
  const characters = Array.from(text).slice(0, Math.max(0, room));
  while ((bytes = shorterForm(characters.join(""))).length > Math.max(0, room)) characters.pop();
  return bytes;
}
