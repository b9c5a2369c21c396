import type { RtpPacket } from "./rtp-packet.ts";

/** How long a missing packet is waited for. It must stay well below the 200 ms that would start a new time base. */
export const REORDER_MS = 100;
/** The most packets that are held: that time at 100 Mbit/s. */
export const MOST_HELD = 1024;
/** A number further than this from the one that is due belongs to another run (RFC 3550 appendix A.1). */
const MOST_DROPOUT = 3000;
/** So does one that is this far behind, as all are once a damaged number has been taken for the end of a gap. */
const MOST_MISORDER = 100;
/** The first packet to come may have overtaken this many. */
const START_SLACK = 256;
/** One stray packet is not a new sender. */
const LEAST_NEWCOMERS = 2;

interface Arrival {
  readonly packet: RtpPacket;
  readonly atMs: number;
}

/** From one 16-bit sequence number to another, the short way round. */
const distance = (from: number, to: number): number => ((to - from) << 16) >> 16;

const belongs = (packet: RtpPacket, ssrc: number, near: number): boolean =>
  packet.ssrc === ssrc && Math.abs(distance(near, packet.sequenceNumber)) <= MOST_DROPOUT;

/**
 * Puts the packets of one sender in order, each once, and steps over those that are lost. Another sender, or the same
 * one started again, takes over when the first has fallen silent. The caller supplies the time.
 */
export class RtpSequencer {
  private ssrc: number | undefined;
  /** The number that is due, counted on past the wrap, as the keys of `held` are. */
  private next = 0;
  /** In order of arrival. */
  private readonly held = new Map<number, Arrival>();
  /** The packets of another run since the last of this one. */
  private newcomers: Arrival[] = [];

  constructor(private readonly deliver: (payload: Uint8Array) => void) {}

  /** Whether `release` will have work to do as time passes. */
  get waiting(): boolean {
    return this.held.size > 0 || this.newcomers.length >= LEAST_NEWCOMERS;
  }

  push(packet: RtpPacket, nowMs: number): void {
    const arrival = { packet, atMs: nowMs };
    if (this.ssrc === undefined) this.follow(packet);
    const behind = distance(packet.sequenceNumber, this.next);
    if (belongs(packet, this.ssrc ?? packet.ssrc, this.next) && behind <= MOST_MISORDER) {
      this.newcomers.length = 0;
      this.hold(arrival);
    } else {
      const first = this.newcomers[0]?.packet;
      if (first && !belongs(packet, first.ssrc, first.sequenceNumber)) this.newcomers.length = 0;
      this.newcomers.push(arrival);
    }
    this.release(nowMs);
  }

  /** Delivers what is in order, and what has waited long enough. */
  release(nowMs: number): void {
    const { newcomers } = this;
    const [first] = newcomers;
    if (first && newcomers.length >= LEAST_NEWCOMERS && isDue(first, newcomers.length, nowMs)) {
      this.drain(Infinity);
      this.follow(first.packet);
      this.newcomers = [];
      for (const arrival of newcomers) this.hold(arrival);
    }
    this.drain(nowMs);
  }

  private follow({ ssrc, sequenceNumber }: RtpPacket): void {
    this.ssrc = ssrc;
    this.next = sequenceNumber - START_SLACK;
  }

  private hold(arrival: Arrival): void {
    const ahead = distance(this.next, arrival.packet.sequenceNumber);
    if (ahead >= 0 && !this.held.has(this.next + ahead)) this.held.set(this.next + ahead, arrival);
  }

  private drain(nowMs: number): void {
    const { held } = this;
    for (;;) {
      for (let due = held.get(this.next); due; due = held.get(this.next)) {
        held.delete(this.next++);
        this.deliver(due.packet.payload);
      }
      const [oldest] = held.values();
      if (!oldest || !isDue(oldest, held.size, nowMs)) return;
      this.next = Math.min(...held.keys());
    }
  }
}

function isDue(oldest: Arrival, count: number, nowMs: number): boolean {
  return nowMs - oldest.atMs >= REORDER_MS || count > MOST_HELD;
}
