// Collects the packets of one run for the host, 188 bytes each.

import { allocate } from "../common/memory";
import { INPUT_BYTES, PACKET_BYTES } from "./framer";
import { NULL_PID, PID_COUNT } from "./pid";
import { layerOf } from "./trailer";

const NO_TRAILER: u32 = 0xff;
const PACKETS: usize = allocate(INPUT_BYTES + PACKET_BYTES);
/** For each packet, the layer_indicator of its trailer or `NO_TRAILER`. */
const LAYERS: usize = allocate(INPUT_BYTES / PACKET_BYTES + 1);
/** A flag for each PID. */
const WANTED: usize = allocate(PID_COUNT);
let tapped: usize = 0;

tapPids(0, NULL_PID, true);

export function tapPids(first: u32, count: u32, wanted: bool): void {
  if (first < PID_COUNT) memory.fill(WANTED + first, <u8>wanted, min(count, PID_COUNT - first));
}

export function emptyTap(): void {
  tapped = 0;
}

@inline
function copy64(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  v128.store(to, v128.load(from, 32), 32);
  v128.store(to, v128.load(from, 48), 48);
}

@inline
export function tapPacket(packet: usize, pid: u32, trailer: usize): void {
  if (!load<bool>(WANTED + pid)) return;
  // `memory.copy` is a call into the engine, which costs more than so short a copy.
  const to = PACKETS + tapped * PACKET_BYTES;
  copy64(to, packet);
  copy64(to + 64, packet + 64);
  copy64(to + PACKET_BYTES - 64, packet + PACKET_BYTES - 64);
  store<u8>(LAYERS + tapped++, trailer ? layerOf(trailer) : NO_TRAILER);
}

export function tapStart(): usize {
  return PACKETS;
}

export function tapLayers(): usize {
  return LAYERS;
}

export function tapLength(): usize {
  return tapped * PACKET_BYTES;
}
