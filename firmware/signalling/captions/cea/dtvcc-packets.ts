// Caption channel packets and their service blocks: CEA-708 clauses 5 and 6.
import { CcType, type CcPair } from "./cc-data.ts";

const LONGEST_PACKET = 128;
const EXTENDED_SERVICE = 7;

/** `cut` says that the end of the block was lost. */
export type TakeBlock = (service: number, block: readonly number[], cut: boolean) => void;

/** Sequence numbers are not checked: many encoders get them wrong, and a reset would cost more than a loss does. */
export class DtvccPackets {
  private open: { readonly size: number; readonly bytes: number[] } | undefined;

  constructor(private readonly take: TakeBlock) {}

  push({ type, first, second }: CcPair): void {
    if (type === CcType.packetStart) {
      this.close();
      this.open = { size: 2 * (first & 0x3f) || LONGEST_PACKET, bytes: [] };
    }
    if (this.open && this.open.bytes.push(first, second) >= this.open.size) this.close();
  }

  private close(): void {
    const bytes = this.open?.bytes ?? [];
    this.open = undefined;
    for (let at = 1; at < bytes.length;) {
      const header = bytes[at++] ?? 0;
      const size = header & 0x1f;
      const service = header >> 5 === EXTENDED_SERVICE && size > 0 ? (bytes[at++] ?? 0) & 0x3f : header >> 5;
      if (service === 0) return;
      if (size > 0) this.take(service, bytes.slice(at, at + size), at + size > bytes.length);
      at += size;
    }
  }
}
