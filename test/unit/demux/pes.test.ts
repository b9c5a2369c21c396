import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../support/random.ts";
import { concat, demultiplex, packet, pesPackets } from "../../support/transport.ts";

const PID = 0x101;
const random = seededRandom(2);
const run = (packets: Uint8Array[]) => demultiplex([concat(...packets)], { pes: [PID] });

describe("PES assembly", () => {
  it("gives each packet that states its length in one piece", () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 65_000 }), { minLength: 2, maxLength: 4 }), (lengths) => {
        const payloads = lengths.map(random.bytes);
        const { data } = run(pesPackets(PID, payloads));
        expect(data.map(({ bytes }, index) => Buffer.compare(bytes, payloads[index]))).toEqual(lengths.map(() => 0));
      }),
      { numRuns: 20 },
    );
  });

  it("passes a picture far longer than its buffer", () => {
    const picture = random.bytes(700_000);
    expect(Buffer.compare(run(pesPackets(PID, [picture], 0xe0)).payload, picture)).toBe(0);
  });

  it("reads all 33 bits of PTS and DTS, and skips the other optional fields", () => {
    // PTS 0x1_2345_6789 and DTS 1, then an ES rate and stuffing.
    const header = [
      0, 0, 1, 0xc0, 0, 20, 0x80, 0xd0, 15, 0x39, 0x8d, 0x15, 0xcf, 0x13, 0x11, 0, 1, 0, 3, 0x80, 0, 1, 0xff, 0xff,
    ];
    const result = run([packet(PID, 0, [...header, 7, 8], { start: true })]);
    expect(result.headers).toEqual([{ streamId: 0xc0, pts90k: 0x123456789, dts90k: 1 }]);
    expect([...result.payload]).toEqual([7, 8]);
  });

  it("joins a header that is split between packets", () => {
    const stuffing = [0, ...new Array(178).fill(0xff)];
    const result = run([
      packet(PID, 0, [0, 0, 1, 0xbd], { start: true, adaptation: stuffing }),
      packet(PID, 1, [0, 4, 0x80, 0, 0, 42]),
    ]);
    expect([...result.payload]).toEqual([42]);
  });

  it("drops a duplicate packet without calling it an error", () => {
    const payload = random.bytes(2000);
    const packets = pesPackets(PID, [payload]);
    const result = run(packets.toSpliced(3, 0, packets[3]));
    expect(result.payload).toEqual(payload);
    expect(result.counters).toMatchObject({ duplicatePackets: 1, continuityErrors: 0 });
  });

  it("marks the gap that a lost or uncorrectable packet leaves, and carries on after it", () => {
    const packets = pesPackets(PID, [random.bytes(2000)]);
    const flagged = packets.with(3, packets[3].with(1, 0x81));
    for (const [stream, transportErrors] of [
      [packets.toSpliced(3, 1), 0],
      [flagged, 1],
    ] as const) {
      const result = run(stream);
      expect(result.data.map(({ afterGap }) => afterGap)).toEqual([false, true]);
      expect(result.payload.length).toBe(2000 - 184);
      expect(result.counters).toMatchObject({ continuityErrors: 1, transportErrors });
    }
  });

  it("allows the counter to jump where the discontinuity flag says so", () => {
    expect(run([packet(PID, 0, [1]), packet(PID, 9, [2], { adaptation: [0x80] })]).counters.continuityErrors).toBe(0);
  });

  it("counts a bad start code, a short packet and an adaptation field that overruns", () => {
    const result = run([
      packet(PID, 0, [0, 0, 2, 0xc0, 0, 0, 0x80, 0, 0], { start: true }),
      packet(PID, 1, [0, 0, 1, 0xc0, 9, 0, 0x80, 0, 0], { start: true }),
      packet(PID, 2, [0, 0, 1, 0xc0, 0, 4, 0x80, 0, 0, 5], { start: true }),
      packet(PID, 3, [1], { adaptation: [0] }).with(4, 200),
    ]);
    expect(result.counters).toMatchObject({ pesErrors: 2, malformedPackets: 1 });
  });

  it("withholds what is scrambled at either level (ETR 154 tables 1 and 2)", () => {
    const clear = [0, 0, 1, 0xc0, 0, 4, 0x80, 0, 0, 5];
    const result = run([
      packet(PID, 0, clear, { start: true, scrambled: true }),
      packet(PID, 1, clear.with(6, 0xa0), { start: true }),
    ]);
    expect(result.payload.length).toBe(0);
    expect(result.demux.pidCounters(PID).scrambledPackets).toBe(2);
  });

  it("reads the PCR with its 27 MHz extension, on any PID", () => {
    // Base 2^33 − 1, extension 150.
    const adaptation = [0x90, 0xff, 0xff, 0xff, 0xff, 0xfe, 150, ...new Array(176).fill(0xff)];
    expect(run([packet(0x44, 0, [], { adaptation })]).pcrs).toEqual([
      { pid: 0x44, pcr90k: 2 ** 33 - 0.5, discontinuity: true },
    ]);
  });
});
