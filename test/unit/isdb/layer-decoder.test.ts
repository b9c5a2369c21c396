import { describe, expect, it } from "vitest";
import { LayerDecoder, type DecodedPackets } from "../../../firmware/runtime/isdb/layer-decoder.ts";
import { multiplexFramePattern, NULL_SLOT } from "../../../firmware/runtime/isdb/multiplex-frame.ts";
import type { Reception, SymbolBatch } from "../../../firmware/runtime/isdb/symbol-batch.ts";
import {
  CODE_RATES,
  interleavingLengths,
  MODES,
  segmentCount,
  type CodeRate,
  type Layer,
  type Mode,
  type Modulation,
} from "../../../firmware/signalling/arib/transmission.ts";
import { seededRandom } from "../../support/random.ts";
import { packSymbols, ReferenceSignal } from "../../support/reference/isdb-layers.ts";

const FRAME = 204;

function layer(segments: number, modulation: Modulation, rate: CodeRate, interleaving: number): Layer {
  return { segments, modulation, rate, interleaving };
}

function reception(mode: Mode, layers: Layer[], partial = false): Reception {
  const hierarchy = { partial, layers };
  return { mode, guard: "1/8", bandwidth: 6, hierarchy, segments: segmentCount(hierarchy) };
}

const noiseAt = (db: number) => () => 10 ** (-db / 10);

/** Decodes to the end, and lists what came out. */
function receive(parts: Iterable<SymbolBatch>[], decoder = new LayerDecoder()) {
  const outputs: DecodedPackets[] = [];
  for (const part of parts) for (const batch of part) outputs.push(decoder.decode(batch));
  outputs.push(decoder.finish());
  const all = outputs.flatMap(({ packets, layers }) =>
    [...layers].map((layer, index) => ({ layer, packet: packets.subarray(188 * index, 188 * (index + 1)) })),
  );
  const of = (wanted: number) => all.filter(({ layer }) => layer === wanted).map(({ packet }) => packet);
  return { all, of, statistics: decoder.statistics };
}

const indexOf = (packet: Uint8Array) => (packet[4] << 8) | packet[5];
const isFlagged = (packet: Uint8Array) => (packet[1] & 0x80) !== 0;
const isAmong = (packet: Uint8Array, sent: Uint8Array[]) => Buffer.from(sent[indexOf(packet)] ?? []).equals(packet);

function expectUnbrokenRun(received: Uint8Array[], sent: Uint8Array[], atLeast: number) {
  expect(received.length).toBeGreaterThanOrEqual(atLeast);
  const first = indexOf(received[0]);
  expect(received.findIndex((packet, at) => Buffer.compare(packet, sent[(first + at) % sent.length]))).toBe(-1);
}

const THREE_LAYERS = [layer(1, "DQPSK", "2/3", 4), layer(4, "16QAM", "5/6", 0), layer(8, "64QAM", "3/4", 4)];
const threeLayers = new ReferenceSignal(reception(1, THREE_LAYERS, true), 1);

describe("the layer decoder on a good signal", () => {
  const codings = (["QPSK", "16QAM", "64QAM"] as const).flatMap((modulation) =>
    CODE_RATES.map((rate) => [modulation, rate] as const),
  );
  const shapes = MODES.flatMap((mode) => interleavingLengths(mode).map((length) => [mode, length] as const));

  it.each(codings.map((coding, index) => [...coding, ...shapes[index], (index * 67) % FRAME] as const))(
    "returns every whole packet of %s %s in mode %i with I = %i, from symbol %i",
    (modulation, rate, mode, length, start) => {
      const signal = new ReferenceSignal(reception(mode, [layer(1, modulation, rate, length)]), 2);
      const { of, statistics } = receive([signal.batches(start, start + 95 * length + 2 * FRAME + 2)]);
      expectUnbrokenRun(of(0), signal.packets[0], signal.packets[0].length - 12);
      expect(statistics[0]).toMatchObject({ packets: of(0).length, uncorrectable: 0, codedBitErrors: 0 });
    },
  );

  it("merges three layers in the order of the multiplex frame", () => {
    const { all, of } = receive([threeLayers.batches(50, 5 * FRAME)]);
    threeLayers.packets.forEach((sent, number) => expectUnbrokenRun(of(number), sent, 2 * sent.length));
    const { hierarchy } = threeLayers.reception;
    const pattern = multiplexFramePattern(threeLayers.reception, hierarchy).filter((slot) => slot !== NULL_SLOT);
    const first = all.findIndex(({ layer }) => layer === 0);
    const frameStart = all.findIndex(({ layer, packet }, at) => at > first && layer === 2 && indexOf(packet) === 0);
    expect(pattern[0]).toBe(2);
    expect(all.slice(frameStart, frameStart + pattern.length).map(({ layer }) => layer)).toEqual([...pattern]);
  });

  it("decodes only the layer that is wanted", () => {
    const { all, of, statistics } = receive([threeLayers.batches(0, FRAME)], new LayerDecoder("b"));
    expectUnbrokenRun(of(1), threeLayers.packets[1], 145);
    expect(statistics.map(({ packets }) => packets)).toEqual([0, all.length, 0]);
  });

  it("decodes layer A from the centre segment alone", () => {
    const signal = new ReferenceSignal({ ...threeLayers.reception, segments: 1 }, 2);
    const { all, of } = receive([signal.batches(9, 5 * FRAME)]);
    expectUnbrokenRun(of(0), signal.packets[0], 40);
    expect(all.length).toBe(of(0).length);
  });

  it("gets packets out of partly filled de-interleavers at both ends", () => {
    // Only 2 × 204 symbols' worth of packets, 192, are whole.
    const signal = new ReferenceSignal(reception(3, [layer(1, "16QAM", "1/2", 4)]), 2);
    expectUnbrokenRun(receive([signal.batches(0, 380 + 2 * FRAME)]).of(0), signal.packets[0], 192 + 40);
  });

  it("starts afresh after it has finished", () => {
    const decoder = new LayerDecoder("b");
    receive([threeLayers.batches(0, 100)], decoder);
    expectUnbrokenRun(receive([threeLayers.batches(30, 130)], decoder).of(1), threeLayers.packets[1], 60);
  });
});

describe("the layer decoder in noise", () => {
  // ARIB STD-B21 asks for 4.9, 9.1, 13.5, 16.5, 20.1 and 22.0 dB.
  it.each([
    ["QPSK", "1/2", 3.4],
    ["QPSK", "7/8", 7.6],
    ["16QAM", "2/3", 12],
    ["64QAM", "1/2", 15],
    ["64QAM", "3/4", 18.6],
    ["64QAM", "7/8", 20.5],
  ] as const)("gives one unbroken run of %s %s at %f dB, 1.5 dB below the reference", (modulation, rate, db) => {
    const signal = new ReferenceSignal(reception(3, [layer(1, modulation, rate, 1)]), 2);
    for (const start of [3, 77, 150]) {
      const { of, statistics } = receive([signal.batches(start, start + 97 + 2 * FRAME, noiseAt(db))]);
      expectUnbrokenRun(of(0), signal.packets[0], signal.packets[0].length - 12);
      expect(statistics[0].uncorrectable).toBe(0);
    }
  });

  it("measures the MER, and the error rates that theory gives", () => {
    const signal = new ReferenceSignal(reception(1, [layer(13, "QPSK", "7/8", 0)]), 1);
    const [noisy] = receive([signal.batches(0, 4 * FRAME, noiseAt(7.335))]).statistics;
    // Q(2.326) is 0.01.
    expect(noisy.codedBitErrors / noisy.codedBits).toBeCloseTo(0.01, 2.6);
    // All but the packets at either end, where erasures are not errors of the channel.
    expect(noisy.decodedBits / (1632 * noisy.packets)).toBeCloseTo(1, 1.4);
    expect(noisy.decodedBitErrors / noisy.decodedBits).toBeGreaterThan(5e-5);
    expect(noisy.decodedBitErrors / noisy.decodedBits).toBeLessThan(1e-3);

    const { statistics } = receive([threeLayers.batches(0, FRAME, noiseAt(27))]);
    const mers = statistics.map(({ signalPower, errorPower }) => 10 * Math.log10(signalPower / errorPower));
    expect(statistics.map(({ decodedBitErrors }) => decodedBitErrors).slice(0, 2)).toEqual([0, 0]);
    // DQPSK is credited with the third that its reference adds to the noise.
    expect(mers).toEqual([28.25, 27, 27].map((db) => expect.closeTo(db, 0.3)));
  });

  it("shows recent points of each layer's constellation", () => {
    const decoder = new LayerDecoder();
    expect(decoder.constellation(1)).toHaveLength(0);
    for (const batch of threeLayers.batches(0, 20)) decoder.decode(batch);
    const levels = decoder.constellation(1).map((part) => Math.round(part * Math.sqrt(10)));
    expect(levels).toHaveLength(512);
    expect(new Set(levels)).toEqual(new Set([-3, -1, 1, 3]));
  });

  it.each([20, 50, 90])("discounts a notch and symbols of pure noise at %i dB", (db) => {
    const signal = new ReferenceSignal(reception(3, [layer(1, "16QAM", "1/2", 2)]), 2);
    const noise = (symbol: number, carrier: number) => (carrier < 50 || symbol % 150 < 20 ? 4 : noiseAt(db)());
    expectUnbrokenRun(receive([signal.batches(0, 3 * FRAME, noise)]).of(0), signal.packets[0], 180);
  });

  it.each([
    ["3/4", 0],
    ["1/2", 2],
    ["3/4", 2],
    ["7/8", 2],
  ] as const)("loses nothing of rate %s with I = %i when the noise jumps by 50 dB", (rate, length) => {
    const signal = new ReferenceSignal(reception(3, [layer(1, "64QAM", rate, length)]), 2);
    const noise = (symbol: number) => noiseAt(symbol % 450 < 300 ? 72 : 22)();
    const [sent] = signal.packets;
    expectUnbrokenRun(receive([signal.batches(0, 4 * FRAME, noise)]).of(0), sent, 1.5 * sent.length);
  });

  it("flags and counts each packet that is wrong below the threshold", () => {
    const signal = new ReferenceSignal(reception(1, [layer(13, "QPSK", "3/4", 0)]), 1);
    const { of, statistics } = receive([signal.batches(0, 4 * FRAME, noiseAt(4.3))]);
    const good = of(0).filter((packet) => !isFlagged(packet));
    expect(good.length).toBeGreaterThan(50);
    expect(good.every((packet) => isAmong(packet, signal.packets[0]))).toBe(true);
    expect(statistics[0].uncorrectable).toBeGreaterThan(50);
    expect(statistics[0]).toMatchObject({ packets: of(0).length, uncorrectable: of(0).length - good.length });
  });
});

describe("the layer decoder through gaps and changes", () => {
  const interleaved = new ReferenceSignal(reception(3, [layer(1, "QPSK", "1/2", 2)]), 3);
  const sent = interleaved.packets[0];

  it("bridges lost symbols by time interleaving", () => {
    const { of } = receive([interleaved.batches(0, 395), interleaved.batches(425, 4 * FRAME, undefined, 30)]);
    expectUnbrokenRun(of(0), sent, 135);
  });

  it.each([150, 1e12 + 7])("flags what a gap of %i symbols took, with little work, and recovers", (gap) => {
    const resumed = (400 + gap) % (3 * FRAME);
    const { of } = receive([interleaved.batches(0, 400), interleaved.batches(resumed, resumed + 500, undefined, gap)]);
    const flags = of(0).map(isFlagged);
    expect(flags.length).toBeLessThan(350);
    expect(flags).toContain(true);
    expect(of(0).every((packet) => isFlagged(packet) || isAmong(packet, sent))).toBe(true);
    expectUnbrokenRun(of(0).slice(flags.lastIndexOf(true) + 1), sent, 60);
  });

  it("carries an unchanged layer through a change, and restarts the others", () => {
    const after = new ReferenceSignal(reception(1, [THREE_LAYERS[0], layer(12, "QPSK", "1/2", 0)], true), 1);
    const { of, statistics } = receive([threeLayers.batches(0, 3 * FRAME), after.batches(3 * FRAME, 5 * FRAME)]);
    expectUnbrokenRun(of(0), threeLayers.packets[0], 40);
    const change = of(1).findIndex((packet) => !isAmong(packet, threeLayers.packets[1]));
    expectUnbrokenRun(of(1).slice(0, change), threeLayers.packets[1], 3 * 160 - 13);
    expectUnbrokenRun(of(1).slice(change), after.packets[1], 2 * 144 - 13);
    expectUnbrokenRun(of(2), threeLayers.packets[2], 432);
    expect(statistics.map(({ packets }) => packets)).toEqual([0, 1, 2].map((number) => of(number).length));
    expect(statistics.map(({ uncorrectable }) => uncorrectable)).toEqual([0, 0, 0]);
  });
});

describe("the layer decoder on bad input", () => {
  const random = seededRandom(204);
  const extremes = [0, NaN, Infinity, -Infinity, 3e38, -3e38, 1e-44, 1];

  it.each([
    ["zeros", () => 0],
    ["NaN", () => NaN],
    ["infinity", () => Infinity],
    ["one point", () => 1],
    ["noise", () => 3 * random.fraction() - 1],
    ["extremes", () => extremes[random.integer(0, extremes.length - 1)]],
  ])("flags all that it makes of %s, keeps finite statistics, and recovers", (_, value) => {
    const decoder = new LayerDecoder();
    const cells = packSymbols(new Float32Array(FRAME * 3 * 13 * 108).map(value), FRAME);
    const batch = { reception: threeLayers.reception, firstSymbol: 0, missedSymbols: 0, count: FRAME, cells };
    for (let frame = 0; frame < 3; frame++) {
      const { packets, layers } = decoder.decode(batch);
      expect(layers.length).toBeGreaterThan(0);
      expect(layers.every((_, at) => packets[188 * at] === 0x47 && packets[188 * at + 1] >= 0x80)).toBe(true);
    }
    expect(decoder.statistics.flatMap(Object.values).every(Number.isFinite)).toBe(true);
    expect(decoder.constellation(2).every(Number.isFinite)).toBe(true);
    const { of } = receive([threeLayers.batches(0, 3 * FRAME)], decoder);
    threeLayers.packets.forEach((sent, number) => expectUnbrokenRun(of(number).slice(-5), sent, 5));
  });

  it("flags the all-zero code word, and trusts eight corrections only after good packets", () => {
    const wrongBytes: Record<number, number> = { 20: 8, 30: 9, 31: 8, 40: 9, 41: 7 };
    const signal = new ReferenceSignal(reception(3, [layer(1, "QPSK", "2/3", 0)]), 1, (word, index) => {
      for (let byte = 0; byte < (wrongBytes[index] ?? 0); byte++) word[10 + 20 * byte] ^= 0x81;
      if (index === 50) word.fill(0);
    });
    const { of, statistics } = receive([signal.batches(0, FRAME)]);
    const first = indexOf(of(0)[0]);
    expect(of(0).flatMap((packet, at) => (isFlagged(packet) ? [first + at] : []))).toEqual([30, 31, 40, 50]);
    expect(of(0).every((packet) => isFlagged(packet) || isAmong(packet, signal.packets[0]))).toBe(true);
    expect(statistics[0].uncorrectable).toBe(4);
  });

  it("refuses parameters that the standard does not allow, and a batch that is short of cells", () => {
    const [batch] = threeLayers.batches(0, 1);
    const decode = (changes: Partial<SymbolBatch>) => () => new LayerDecoder().decode({ ...batch, ...changes });
    expect(decode({ reception: reception(1, [layer(13, "QPSK", "1/2", 64)]) })).toThrow(/interleaving/);
    expect(decode({ reception: { ...batch.reception, segments: 5 } })).toThrow(/5 of their segments/);
    expect(decode({ firstSymbol: 204 })).toThrow(/no symbol 204/);
    expect(decode({ count: 2 })).toThrow(/too few cells/);
  });
});
