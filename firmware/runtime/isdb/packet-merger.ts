import { PACKET_BYTES } from "../mux/packets.ts";

export interface DecodedPackets {
  /** 188 bytes each, in an ArrayBuffer of their own. */
  readonly packets: Uint8Array;
  /** 0, 1 or 2 for each packet. */
  readonly layers: Uint8Array;
}

const FIRST_CAPACITY = 64;
/** Set beside the layer of a packet that may yet be withdrawn. */
const HELD = 0x80;

/** Keeps the layers' packets in the order in which they come. One that is held keeps those behind it waiting. */
export class PacketMerger {
  private packets = new Uint8Array(FIRST_CAPACITY * PACKET_BYTES);
  private tags = new Uint8Array(FIRST_CAPACITY);
  private count = 0;

  add(layer: number, packet: Uint8Array, held: boolean): void {
    if (this.count === this.tags.length) {
      this.packets = doubled(this.packets);
      this.tags = doubled(this.tags);
    }
    this.packets.set(packet, this.count * PACKET_BYTES);
    this.tags[this.count++] = held ? layer | HELD : layer;
  }

  /** Lets a layer's held packets go. */
  release(layer: number): void {
    for (let index = 0; index < this.count; index++) if (this.tags[index] === (layer | HELD)) this.tags[index] = layer;
  }

  /** Drops a layer's held packets. */
  withdraw(layer: number): void {
    let kept = 0;
    this.tags.subarray(0, this.count).forEach((tag, index) => {
      if (tag === (layer | HELD)) return;
      if (kept < index) this.move(index, index + 1, kept);
      kept++;
    });
    this.count = kept;
  }

  /** Removes and returns all up to the first that is held. */
  take(): DecodedPackets {
    const firstHeld = this.tags.subarray(0, this.count).findIndex((tag) => tag >= HELD);
    const ready = firstHeld < 0 ? this.count : firstHeld;
    const taken = { packets: this.packets.slice(0, ready * PACKET_BYTES), layers: this.tags.slice(0, ready) };
    if (ready > 0) this.move(ready, this.count, 0);
    this.count -= ready;
    return taken;
  }

  private move(start: number, end: number, target: number): void {
    this.packets.copyWithin(target * PACKET_BYTES, start * PACKET_BYTES, end * PACKET_BYTES);
    this.tags.copyWithin(target, start, end);
  }
}

function doubled(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const larger = new Uint8Array(2 * bytes.length);
  larger.set(bytes);
  return larger;
}
