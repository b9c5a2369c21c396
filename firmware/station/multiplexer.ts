import { encodePes, PACKET_BYTES, Packetizer, writeNullPacket, type PesPacket } from "../runtime/mux/packets.ts";
import { TICKS_PER_SECOND } from "../runtime/reception/timestamps.ts";

const PCR_INTERVAL_90K = 0.035 * TICKS_PER_SECOND;
/** Between the sections of a carousel, so that they do not come in bursts. */
const SECTION_GAP_90K = 0.0125 * TICKS_PER_SECOND;
/** Picture and sound that are due within this time go before a section of a carousel. */
const SECTION_SLACK_90K = 0.15 * TICKS_PER_SECOND;

/** Sections that are sent in turn, again and again. Each is made as it is sent, from the seconds since the first packet. */
export interface Round {
  readonly everySeconds: number;
  readonly sections: readonly ((seconds: number) => Uint8Array)[];
}

/** The tables of one PID that change with time. A round gives way to those listed before it. */
export interface Carousel {
  readonly pid: number;
  readonly rounds: readonly Round[];
}

export interface MultiplexPlan {
  readonly bitsPerSecond: number;
  /** The clock at the first packet. */
  readonly start90k: number;
  readonly tables: readonly { readonly pid: number; readonly section: Uint8Array; readonly everySeconds: number }[];
  readonly carousels?: readonly Carousel[];
  readonly streams: readonly {
    readonly pid: number;
    readonly packets: Iterator<PesPacket, unknown>;
    /** A packet is sent no sooner than this many seconds before its decoding time. */
    readonly lead: number;
    readonly carriesPcr: boolean;
  }[];
}

/** Something that wants packet slots. Times are 90 kHz ticks. */
interface Sender {
  /** It has nothing to send before this. */
  readyAt: number;
  /** Among those that are ready, the earliest deadline goes first. */
  deadline: number;
  send(packet: Uint8Array, now: number): void;
}

function pcrSender(packetizer: Packetizer): Sender {
  return {
    readyAt: -Infinity,
    deadline: -Infinity,
    send(packet, now) {
      packetizer.writePcr(packet, now);
      this.readyAt = now + PCR_INTERVAL_90K;
    },
  };
}

function tableSender({ pid, section, everySeconds }: MultiplexPlan["tables"][number]): Sender {
  const packetizer = new Packetizer(pid);
  return {
    readyAt: -Infinity,
    deadline: -Infinity,
    send(packet, now) {
      if (!packetizer.busy) packetizer.loadSection(section);
      packetizer.write(packet);
      if (!packetizer.busy) this.readyAt = now + everySeconds * TICKS_PER_SECOND;
    },
  };
}

function carouselSender({ pid, rounds }: Carousel, start90k: number): Sender {
  const packetizer = new Packetizer(pid);
  const turns = rounds.map((round) => ({ ...round, dueAt: start90k, next: 0 }));
  const loadNext = (now: number): void => {
    const turn = turns.find(({ dueAt }) => dueAt <= now);
    const encode = turn?.sections[turn.next];
    if (!turn || !encode) throw new Error(`the carousel on PID ${pid} has an empty round`);
    packetizer.loadSection(encode((now - start90k) / TICKS_PER_SECOND));
    turn.next = (turn.next + 1) % turn.sections.length;
    if (turn.next === 0) turn.dueAt += turn.everySeconds * TICKS_PER_SECOND;
  };
  return {
    readyAt: start90k,
    deadline: start90k + SECTION_SLACK_90K,
    send(packet, now) {
      if (!packetizer.busy) loadNext(now);
      packetizer.write(packet);
      if (packetizer.busy) return;
      this.readyAt = Math.max(now + SECTION_GAP_90K, Math.min(...turns.map(({ dueAt }) => dueAt)));
      this.deadline = this.readyAt + SECTION_SLACK_90K;
    },
  };
}

function streamSender(packetizer: Packetizer, { packets, lead }: MultiplexPlan["streams"][number]): Sender {
  const loadNext = (): Pick<Sender, "readyAt" | "deadline"> => {
    const next = packets.next();
    if (next.done) return { readyAt: Infinity, deadline: Infinity };
    packetizer.load(encodePes(next.value));
    return { readyAt: next.value.dts90k - lead * TICKS_PER_SECOND, deadline: next.value.dts90k };
  };
  return {
    ...loadNext(),
    send(packet) {
      packetizer.write(packet);
      if (!packetizer.busy) Object.assign(this, loadNext());
    },
  };
}

/** Makes a transport stream of constant rate, padded with null packets. */
export class Multiplexer {
  private readonly senders: Sender[];
  private slot = 0;

  constructor(private readonly plan: MultiplexPlan) {
    this.senders = [
      ...plan.tables.map(tableSender),
      ...plan.streams.flatMap((stream) => {
        const packetizer = new Packetizer(stream.pid);
        return [...(stream.carriesPcr ? [pcrSender(packetizer)] : []), streamSender(packetizer, stream)];
      }),
      ...(plan.carousels ?? []).map((carousel) => carouselSender(carousel, plan.start90k)),
    ];
  }

  /** The next `count` packets. */
  take(count: number): Uint8Array {
    const bytes = new Uint8Array(count * PACKET_BYTES);
    const ticksPerSlot = (PACKET_BYTES * 8 * TICKS_PER_SECOND) / this.plan.bitsPerSecond;
    for (let offset = 0; offset < bytes.length; offset += PACKET_BYTES) {
      const now = this.plan.start90k + this.slot++ * ticksPerSlot;
      let chosen: Sender | undefined;
      for (const sender of this.senders) {
        if (sender.readyAt <= now && sender.deadline < (chosen?.deadline ?? Infinity)) chosen = sender;
      }
      const packet = bytes.subarray(offset, offset + PACKET_BYTES);
      if (chosen) chosen.send(packet, now);
      else writeNullPacket(packet);
    }
    return bytes;
  }
}
