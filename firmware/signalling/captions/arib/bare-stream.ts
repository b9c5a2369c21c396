// Caption PES payloads that lie end to end, as a demultiplexer writes them to a file.
import { parseDataGroup, payloadLength } from "./data-group.ts";

const LONGEST_PAYLOAD = 0x10000;
const SNIFFED_BYTES = 4096;

/** Finds the intact payloads in bytes that are cut anywhere. */
export class PayloadFinder {
  private rest: Uint8Array = new Uint8Array();

  /** Undefined ends the stream. */
  push(bytes: Uint8Array | undefined): Uint8Array[] {
    const all = new Uint8Array(this.rest.length + (bytes?.length ?? 0));
    all.set(this.rest);
    all.set(bytes ?? [], this.rest.length);
    const payloads: Uint8Array[] = [];
    let at = 0;
    while (at < all.length) {
      const length = payloadLength(all.subarray(at)) ?? 0;
      if (bytes && length <= LONGEST_PAYLOAD && at + length > all.length) break;
      const payload = all.subarray(at, at + length);
      const intact = length > 0 && parseDataGroup(payload) !== undefined;
      if (intact) payloads.push(payload);
      at += intact ? length : 1;
    }
    this.rest = all.subarray(at);
    return payloads;
  }
}

/** Whether a file that starts with these bytes is such a stream: one payload starts it, or two follow each other soon. */
export function isAribCaptionStream(head: Uint8Array): boolean {
  if (parseDataGroup(head)) return true;
  const finder = new PayloadFinder();
  const payloads = [...finder.push(head.subarray(0, SNIFFED_BYTES)), ...finder.push(undefined)];
  return payloads.some(({ byteOffset, length }, index) => payloads[index + 1]?.byteOffset === byteOffset + length);
}
