import { parseAc3Header } from "../../firmware/runtime/audio/ac3-header.ts";
import { loadKernel } from "../../firmware/runtime/kernel.ts";
import { referenceCrc16 } from "./reference/crc16.ts";

/** nfchans by acmod. */
export const AC3_FULL_CHANNELS = [2, 1, 2, 3, 3, 4, 4, 5];

export const loadAc3Kernel = () => loadKernel<Record<string, (...values: number[]) => number>>("ac3");
const kernel = loadAc3Kernel();

/** The bit positions at which the decoder finds the first `count` blocks of a frame, and the end of the last. */
export function ac3BlockEdges(frame: Uint8Array, count: number) {
  const header = parseAc3Header(frame);
  if (!header) throw new Error("The frame has no AC-3 header.");
  new Uint8Array(kernel.memory.buffer).set(frame, kernel.bitInput());
  kernel.openFrame(frame.length);
  kernel.startBlocks(header.lengthBits, header.fscod, header.acmod, Number(header.lfeon));
  const edges = [kernel.bitPosition()];
  for (let block = 0; block < count; block++) {
    if (!kernel.readBlock(block)) throw new Error(`Block ${block} cannot be read.`);
    edges.push(kernel.bitPosition());
  }
  return edges;
}

/** Sets crc1 and crc2 in place (A/52 section 7.10.1). */
export function sealAc3Frame(frame: Uint8Array) {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const firstPartBits = 16 * ((frame.length >> 2) + (frame.length >> 4));
  // crc1 comes before what it protects, so the register is run backwards from the zero that it must end on.
  view.setUint16(2, 0);
  let crc = referenceCrc16(0, frame, 16, firstPartBits);
  for (let bit = 16; bit < firstPartBits; bit++) crc = (crc & 1 ? crc ^ 0x18005 : crc) >> 1;
  view.setUint16(2, crc);
  view.setUint16(frame.length - 2, referenceCrc16(0, frame, firstPartBits, 8 * frame.length - 16));
  return frame;
}

export function clearBits(frame: Uint8Array, from: number, count: number) {
  for (let bit = from; bit < from + count; bit++) frame[bit >> 3] &= ~(0x80 >> (bit & 7));
}

/** A copy with every dithflag cleared. Dither is each decoder's own, and would hide small differences between two. */
export function withoutDither(frame: Uint8Array) {
  const copy = Uint8Array.from(frame);
  const channels = AC3_FULL_CHANNELS[frame[6] >> 5];
  for (const start of ac3BlockEdges(frame, 5)) clearBits(copy, start + channels, channels);
  return sealAc3Frame(copy);
}
