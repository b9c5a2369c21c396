import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Demultiplexer } from "../../../firmware/runtime/demux/demultiplexer.ts";
import { createStationMultiplexer } from "../../../firmware/station/station.ts";
import { seededRandom } from "../../support/random.ts";
import { concat, demultiplex, inChunks, packet } from "../../support/transport.ts";

const random = seededRandom(1);
const packets = Array.from({ length: 40 }, (_, index) => packet(0x100, index, random.bytes(184)));
const framed = (size: number, list = packets, prefix = [0, 0, 0, 0]) =>
  concat(...list.map((bytes) => (size === 192 ? concat(prefix, bytes) : concat(bytes, new Uint8Array(size - 188)))));

describe("finding packets", () => {
  it("finds packets of each size from any starting byte, in chunks of any size", () => {
    fc.assert(
      fc.property(
        fc.constantFrom(188, 192, 204),
        fc.integer({ min: 5, max: 187 }),
        fc.integer({ min: 1, max: 3000 }),
        (size, cut, chunk) => {
          const result = demultiplex(inChunks(framed(size).subarray(cut), chunk));
          expect(result.demux.packetSize).toBe(size);
          expect(Buffer.compare(result.packets, concat(...packets.slice(1)))).toBe(0);
          expect(result.counters.syncLosses).toBe(0);
        },
      ),
    );
  });

  it.each([188, 192, 204])("reads a file of one or two %i-byte packets", (size) => {
    for (const count of [1, 2]) {
      expect(demultiplex([framed(size, packets.slice(0, count))]).counters).toMatchObject({
        packets: count,
        skippedBytes: 0,
      });
    }
  });

  it("is not misled by a time stamp that starts with 0x47", () => {
    expect(demultiplex([framed(192, packets, [0x47, 0x12, 0x34, 0x56])]).packets).toEqual(concat(...packets));
  });

  it("finds nothing in noise or in a run of sync bytes", () => {
    expect(demultiplex([random.bytes(1_000_000)]).demux.packetSize).toBeUndefined();
    expect(demultiplex([new Uint8Array(5000).fill(0x47)]).demux.packetSize).toBeUndefined();
  });

  it("keeps every packet around inserted garbage, and counts the garbage", () => {
    const result = demultiplex([concat(...packets.slice(0, 20), new Uint8Array(77), ...packets.slice(20))]);
    expect(result.packets).toEqual(concat(...packets));
    expect(result.counters).toMatchObject({ syncLosses: 1, skippedBytes: 77, continuityErrors: 0 });
  });

  it("drops only the packet that lost bytes", () => {
    const result = demultiplex([concat(...packets.slice(0, 20), packets[20].subarray(0, 100), ...packets.slice(21))]);
    expect(result.packets).toEqual(concat(...packets.toSpliced(20, 1)));
    expect(result.counters).toMatchObject({ syncLosses: 1, continuityErrors: 1 });
  });

  it("stays locked through one damaged sync byte", () => {
    const stream = concat(...packets);
    stream[188 * 20] = 0;
    expect(demultiplex([stream]).counters).toMatchObject({ packets: 39, syncByteErrors: 1, syncLosses: 0 });
  });

  it("follows a change of packet size", () => {
    const result = demultiplex([framed(188, packets.slice(0, 20)), framed(204, packets.slice(20))]);
    expect(result.packets).toEqual(concat(...packets));
  });

  it("gives the same for runs of plain packets as for packets that come one at a time", () => {
    const stream = inChunks(createStationMultiplexer().take(1500), 188);
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 2, max: 2000 }), (seed, perChunk) => {
        const { integer } = seededRandom(seed);
        // Packets are lost, sent twice, given a wrong bit, or repeated with other payload.
        const damaged = stream.flatMap((one) => {
          const altered = one.slice();
          altered[integer(0, 1) ? integer(1, 3) : 100] ^= 1 << integer(0, 7);
          return [[], [one, one], [altered], [one, altered]][integer(0, 60)] ?? [one];
        });
        const [single, runs] = [1, perChunk].map((count) => {
          const chunks = inChunks(concat(...stream.slice(0, 10), ...damaged), 188 * count);
          const { demux, counters, packets } = demultiplex(chunks, { sections: [0, 0x11], pes: [0x102] });
          const pids = [0x101, 0x201, 0x301, 0x1fff].map((pid) => demux.pidCounters(pid));
          return { counters, pids, packets: Buffer.from(packets).toString("latin1") };
        });
        expect(runs).toEqual(single);
        expect(runs.counters.duplicatePackets).toBeGreaterThan(3);
      }),
      { numRuns: 30 },
    );
  });

  it("passes on only the PIDs that are asked for, and reads what was put in its own room", () => {
    const seen = [];
    const demux = new Demultiplexer({ packets: (bytes) => seen.push(bytes.slice()) });
    demux.tapOnly([0x101]);
    const others = packets.map((_, index) => packet(0x101, index, random.bytes(184)));
    for (const chunk of inChunks(concat(...packets.flatMap((one, index) => [one, others[index]])), 1000)) {
      const room = demux.room.subarray(0, chunk.length);
      room.set(chunk);
      demux.push(room);
      demux.run();
    }
    expect(concat(...seen)).toEqual(concat(...others));
    expect(demux.counters).toMatchObject({ packets: 80, continuityErrors: 0 });
  });

  it("survives any damage to a real multiplex", () => {
    const stream = createStationMultiplexer().take(1500);
    const filters = { sections: [0, 0x11, 0x100, 0x101], pes: [0, 0x101, 0x102, 0x201, 0x302] };
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { integer } = seededRandom(seed);
        const damaged = stream.slice();
        for (let hit = 0; hit < 1500; hit++)
          damaged[188 * integer(0, 1499) + integer(0, integer(4, 24))] = integer(0, 255);
        const { counters } = demultiplex(inChunks(damaged, integer(100, 9000)), filters);
        expect(counters.packets).toBeGreaterThan(1000);
        expect(counters.packets).toBeLessThanOrEqual(1500);
      }),
      { numRuns: 40 },
    );
  });
});
