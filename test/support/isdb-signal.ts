import type { Hierarchy, Ofdm } from "../../firmware/signalling/arib/transmission.ts";
import { Channel, type ChannelOptions } from "../../firmware/station/channel.ts";
import { basebandOf, Modulator } from "../../firmware/station/isdb/modulator.ts";
import { frameSeconds, runOutFrames, slotsAt, unitCentres, type UnitPlan } from "../../firmware/station/isdb/plan.ts";
import type { FrameContent } from "../../firmware/station/isdb/unit.ts";

const PACKET_BYTES = 188;
const FIRST_PID = 0x101;
const NULL_PID = 0x1fff;

export interface IsdbSignalOptions extends Partial<UnitPlan> {
  readonly ofdm: Omit<Ofdm, "bandwidth"> & Partial<Ofdm>;
  /** For a connected transmission, in place of `hierarchy`, `subChannel` and `switches`. */
  readonly units?: readonly UnitPlan[];
  readonly channel?: ChannelOptions;
  /** How many frames are given numbered packets. */
  readonly frames: number;
  /** Frames of null packets before those, in which a receiver can lock. Switches count from the first of them. */
  readonly leadFrames?: number;
  /** Unless this is false, null packets follow until every numbered one can have been received. */
  readonly runOut?: boolean;
  /** For the packets, and for the channel unless it has its own. */
  readonly seed?: number;
  /** The alarm flag and the AC bits of each frame. */
  readonly signalling?: (frame: number, unit: number) => Omit<FrameContent, "packets">;
}

/** Packet `index` of a layer: PID 0x101 + layer, the index in bytes 4 to 7, and then random bytes. */
export function numberedPacket(
  seed: number,
  unit: number,
  layer: number,
  index: number,
  packet = new Uint8Array(PACKET_BYTES),
) {
  const view = new DataView(packet.buffer, packet.byteOffset, PACKET_BYTES);
  view.setUint32(0, 0x47000010 | ((FIRST_PID + layer) << 8) | (index & 15));
  view.setUint32(4, index);
  let state = Math.imul(seed * 128 + unit * 4 + layer + 1, 0x9e3779b1) ^ Math.imul(index, 0x85ebca6b);
  for (let at = 8; at < PACKET_BYTES; at += 4) {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + at;
    view.setInt32(at, state ^ (state >>> 16));
  }
  return packet;
}

/** A signal whose layers are full of numbered packets. Each pass over `chunks` makes the same samples afresh. */
export function isdbSignal(options: IsdbSignalOptions) {
  const { hierarchy, subChannel, switches, frames, leadFrames = 0, runOut = true, seed = 1 } = options;
  const units = options.units ?? [{ hierarchy: hierarchy as Hierarchy, subChannel, switches }];
  const plan = { ofdm: { bandwidth: 6 as const, ...options.ofdm }, units };
  const newChannel = () => new Channel(basebandOf(plan), { seed, ...options.channel });
  const layers = units.flatMap((unit) => [unit, ...(unit.switches ?? [])]).flatMap((stage) => stage.hierarchy.layers);
  const totalFrames = leadFrames + frames + (runOut ? Math.max(...layers.map(runOutFrames)) : 0);

  /** What each unit sends in each frame. */
  function* contents(modulator: Modulator) {
    const counts = units.map(() => [0, 0, 0]);
    for (let frame = 0; frame < totalFrames; frame++) {
      const numbered = frame >= leadFrames && frame < leadFrames + frames;
      yield modulator.slots.map(({ room }, unit) => ({
        ...options.signalling?.(frame, unit),
        packets: room.map((count, layer) => {
          const bytes = new Uint8Array(numbered ? count * PACKET_BYTES : 0);
          for (let at = 0; at < bytes.length; at += PACKET_BYTES) {
            numberedPacket(seed, unit, layer, counts[unit][layer]++, bytes.subarray(at));
          }
          return bytes;
        }),
      }));
    }
  }

  function* chunks() {
    const [modulator, channel] = [new Modulator(plan), newChannel()];
    for (const content of contents(modulator)) yield* channel.carry(modulator.frame(content));
    yield* channel.end();
  }

  /** How many numbered packets each layer of a unit is given. Without `runOut`, the last of them never get out. */
  function sent(unit = 0) {
    const counts: number[] = [];
    for (let frame = leadFrames; frame < leadFrames + frames; frame++) {
      slotsAt(plan.ofdm.mode, units[unit], frame).room.forEach(
        (room, layer) => (counts[layer] = (counts[layer] ?? 0) + room),
      );
    }
    return counts;
  }

  /** What a received packet is: one that was sent, byte for byte; a null packet; flagged as damaged; or wrong. */
  function check(packet: Uint8Array, unit = 0) {
    const view = new DataView(packet.buffer, packet.byteOffset, PACKET_BYTES);
    const pid = view.getUint16(1) & NULL_PID;
    if (packet[1] & 0x80) return { kind: "flagged" } as const;
    if (pid === NULL_PID) return { kind: "null" } as const;
    const [layer, index] = [pid - FIRST_PID, view.getUint32(4)];
    const same = Buffer.compare(packet.subarray(0, PACKET_BYTES), numberedPacket(seed, unit, layer, index)) === 0;
    return same ? ({ kind: "sent", layer, index } as const) : ({ kind: "wrong" } as const);
  }

  /** Sorts received packets, end to end in each array. `received` has the indices for each layer, in order of arrival. */
  function tally(batches: Iterable<Uint8Array>, unit = 0) {
    const counts = sent(unit);
    const result = { received: counts.map((): number[] => []), null: 0, flagged: 0, wrong: 0 };
    for (const batch of batches) {
      for (let at = 0; at < batch.length; at += PACKET_BYTES) {
        const verdict = check(batch.subarray(at), unit);
        if (verdict.kind === "sent") result.received[verdict.layer].push(verdict.index);
        else result[verdict.kind]++;
      }
    }
    return { ...result, lost: counts.map((count, layer) => count - new Set(result.received[layer]).size) };
  }

  return {
    plan,
    format: newChannel().format,
    totalFrames,
    seconds: totalFrames * frameSeconds(plan.ofdm),
    /** Where each unit's centre lies from the centre of the whole, before the channel's offset and inversion. */
    centresHz: unitCentres(plan).map(({ hz }) => hz),
    chunks: { [Symbol.iterator]: chunks },
    sent,
    check,
    tally,
  };
}
