import { encodePes, PACKET_BYTES, Packetizer, writeNullPacket, type PesPacket } from "./packets.ts";

const TICKS_PER_SECOND = 90_000;
const PCR_INTERVAL_90K = 0.035 * TICKS_PER_SECOND;

export interface MultiplexPlan {
  readonly bitsPerSecond: number;
  /** The clock at the first packet. */
  readonly start90k: number;
  readonly tables: readonly { readonly pid: number; readonly section: Uint8Array; readonly everySeconds: number }[];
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
