import { describe, expect, it } from "vitest";
import { SAMPLE_BYTES, SAMPLE_ENCODINGS } from "../../../hal/ports/samples.ts";
import {
  BITS_PER_CARRIER,
  CODE_RATES,
  MODULATIONS,
  packetsPerFrame,
} from "../../../firmware/signalling/arib/transmission.ts";
import { loadChannelKernel, SampleBuffer } from "../../../firmware/station/channel/kernel.ts";
import { loadTransmitKernel } from "../../../firmware/station/isdb/kernel.ts";
import { delayFrames } from "../../../firmware/station/isdb/plan.ts";
import { largestDifference, snrDb } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";
import { modulateLayer } from "../../support/reference/isdb-layer.ts";
import { change, decodeSamples, range } from "../../support/spectrum.ts";

describe("the layer coder", () => {
  const shapes = [
    [1, 0],
    [1, 4],
    [2, 2],
    [3, 1],
    [1, 16],
    [1, 8],
    [3, 0],
  ];
  const cases = MODULATIONS.flatMap((modulation) => CODE_RATES.map((rate) => ({ modulation, rate }))).map(
    (coding, index) => {
      const [mode, interleaving] = shapes[index % shapes.length];
      return { mode, ...coding, interleaving, segments: 1 };
    },
  );

  it.each(cases)(
    "matches the standard's circuits for $modulation $rate in mode $mode with I=$interleaving",
    ({ mode, ...layer }) => {
      const kernel = loadTransmitKernel();
      const differential = layer.modulation === "DQPSK";
      const [cells, width] = [96 << (mode - 1), 108 << (mode - 1)];
      const frameBytes = packetsPerFrame(mode, layer) * 188;
      const frames = delayFrames(layer) + 2;
      const packets = seededRandom(frameBytes)
        .bytes((frames + 1) * frameBytes)
        .map((byte, at) => (at % 188 ? byte : 0x47));
      const reference = modulateLayer(mode, layer, packets);

      const framer = kernel.newFramer(mode, 1, 0);
      kernel.arrange(framer, false, Number(differential));
      const coder = kernel.newLayer(
        cells,
        BITS_PER_CARRIER[layer.modulation],
        differential,
        Number(layer.rate[0]),
        layer.interleaving,
      );
      const [input, re, im] = [frameBytes, 4 * width, 4 * width].map((bytes) => kernel.allocate(bytes));
      const { buffer } = kernel.memory;
      const [actual, expected] = [[], []];
      let before;
      for (let symbol = 0; symbol < frames * 204; symbol++) {
        if (symbol % 204 === 0) {
          new Uint8Array(buffer, input).set(packets.subarray((symbol / 204) * frameBytes).subarray(0, frameBytes));
          kernel.loadPackets(coder, input);
        }
        kernel.writeLayer(coder, framer, 0, symbol % 204, re, im);
        if (symbol < (frames - 1) * 204 - 1) continue;
        const carriers = new Uint16Array(buffer, kernel.carriersOf(framer, symbol, 0), cells);
        const read = (plane: Float32Array) => Float64Array.from(carriers, (carrier) => plane[carrier]);
        const now = { re: read(new Float32Array(buffer, re)), im: read(new Float32Array(buffer, im)) };
        const values = before && differential ? change(before, now) : now;
        for (let cell = symbol % 5; before && cell < cells; cell += 5) {
          actual.push(values.re[cell], values.im[cell]);
          expected.push(...reference(symbol, cell));
        }
        before = now;
      }
      expect(largestDifference(actual, expected)).toBeLessThan(1e-6);
    },
  );
});

it("synthesises the sum of the carriers, with a guard interval that the symbol before fades into", () => {
  const kernel = loadTransmitKernel();
  const [size, guard, taper, gain] = [64, 16, 3, 0.25];
  const synthesiser = kernel.newSynthesiser(size, guard, taper, gain);
  const random = seededRandom(3);
  const spectra = [random.floats(2 * size), random.floats(2 * size)];
  for (const spectrum of spectra) {
    new Float32Array(kernel.memory.buffer, kernel.spectrumOf(synthesiser)).set(spectrum);
    kernel.synthesise(synthesiser);
  }
  const wave = (spectrum: Float32Array, n: number, lag: number) =>
    range(0, size).reduce((sum, k) => {
      const angle = 2 * Math.PI * (((k - size / 2) * n) / size - lag);
      return sum + gain * (spectrum[k] * Math.cos(angle) - spectrum[size + k] * Math.sin(angle));
    }, 0);
  const expected = [0, 1 / 4].flatMap((lag) =>
    range(0, size + guard).map((n) => {
      const share = n < taper ? Math.sin((Math.PI * (n + 1)) / (2 * taper + 2)) ** 2 : 1;
      return share * wave(spectra[1], n - guard, lag) + (1 - share) * wave(spectra[0], n, lag);
    }),
  );
  const actual = new Float32Array(kernel.memory.buffer, kernel.samplesOf(synthesiser), expected.length);
  expect(snrDb(actual, expected)).toBeGreaterThan(120);
});

describe("the channel kernel", () => {
  const COUNT = 1000;
  function setUp() {
    const kernel = loadChannelKernel();
    const bytes = kernel.allocate(8 * COUNT);
    const [from, to] = [new SampleBuffer(kernel, COUNT), new SampleBuffer(kernel, COUNT)];
    const random = seededRandom(7);
    for (const plane of [...from.planes, ...to.planes]) plane.set(random.floats(COUNT));
    return { kernel, from, to, bytes };
  }

  it("adds a path whose gain moves in a straight line", () => {
    const { kernel, from, to } = setUp();
    const [[re, im], [sumRe, sumIm]] = [from.planes, to.planes];
    const gains = range(0, COUNT).map((n) => [0.3 + 0.001 * n, -0.7 + 0.002 * n]);
    const expected = [
      ...gains.map(([a, b], n) => sumRe[n] + re[n] * a - im[n] * b),
      ...gains.map(([a, b], n) => sumIm[n] + re[n] * b + im[n] * a),
    ];
    kernel.addPath(...from.at(0), ...to.at(0), COUNT, 0.3, -0.7, 0.001, 0.002);
    expect(largestDifference([...sumRe, ...sumIm], expected)).toBeLessThan(1e-6);
  });

  it.each(SAMPLE_ENCODINGS)("rounds and saturates %s", (encoding) => {
    const { kernel, from, bytes } = setUp();
    const limit = { cu8: 128, ci8: 128, ci16: 32768, cf32: Infinity }[encoding];
    const gain = Math.min(1.25 * limit, 50_000);
    kernel.quantise(...from.at(0), COUNT, SAMPLE_ENCODINGS.indexOf(encoding), bytes, gain, 0.75 * gain, 16, 3, -5);
    const actual = decodeSamples(
      [new Uint8Array(kernel.memory.buffer, bytes, COUNT * SAMPLE_BYTES[encoding])],
      encoding,
    );
    const [re, im] = from.planes.map((plane) => [...plane]);
    const exact = [
      ...re.map((value) => gain * value + 3),
      ...im.map((value, n) => 0.75 * gain * value + 16 * re[n] - 5),
    ];
    const expected = exact.map(
      (value) => Math.max(-limit, Math.min(limit - 1, value)) + (encoding === "cu8" ? 0.5 : 0),
    );
    expect(largestDifference([...actual.re, ...actual.im], expected)).toBeLessThan(encoding === "cf32" ? 0.01 : 0.51);
  });

  it("makes noise by the Box-Muller transform of xoshiro128++", () => {
    const { kernel, to } = setUp();
    const seed = 99;
    const words = range(1, 8).flatMap((step) => {
      let mixed = BigInt.asUintN(64, BigInt(seed) + BigInt(step) * 0x9e3779b97f4a7c15n);
      mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 30n)) * 0xbf58476d1ce4e5b9n);
      mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 27n)) * 0x94d049bb133111ebn);
      return [...new Int32Array(BigUint64Array.of(mixed ^ (mixed >> 31n)).buffer)];
    });
    const states = range(0, 4).map((lane) => Int32Array.from(range(lane, 4, 4), (word) => words[word]));
    const turned = (word: number, bits: number) => (word << bits) | (word >>> (32 - bits));
    const draw = (state: Int32Array) => {
      const [a, b, c, d] = state;
      state.set([a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << 9), turned(d ^ b, 11)]);
      return (turned(a + d, 7) + a) | 0;
    };
    const [re, im] = to.planes;
    const expected = range(0, COUNT).flatMap((n) => {
      const radius = 0.5 * Math.sqrt(-2 * Math.log(((draw(states[n % 4]) >>> 1) + 0.5) / 2 ** 31));
      const angle = (Math.PI * draw(states[n % 4])) / 2 ** 31;
      return [re[n] + radius * Math.cos(angle), im[n] + radius * Math.sin(angle)];
    });
    kernel.seedNoise(seed);
    kernel.addNoise(...to.at(0), COUNT, 0.5);
    expect(
      largestDifference(
        range(0, COUNT).flatMap((n) => [re[n], im[n]]),
        expected,
      ),
    ).toBeLessThan(2e-4);
  });

  it("makes noise with Gaussian tails", () => {
    const kernel = loadChannelKernel();
    const buffer = new SampleBuffer(kernel, 100_000);
    const beyond = new Uint32Array(8);
    kernel.seedNoise(1);
    for (let round = 0; round < 150; round++) {
      kernel.addNoise(...buffer.at(0), buffer.length, 1);
      for (const plane of buffer.planes) {
        for (let n = 0; n < plane.length; n++) beyond[Math.abs(plane[n]) | 0]++;
        plane.fill(0);
      }
    }
    [0.6826895, 0.2718102, 0.04280047, 2.636454e-3, 6.276918e-5, 5.7133e-7].forEach((share, sigmas) => {
      expect(Math.abs(beyond[sigmas] - 3e7 * share)).toBeLessThan(3.5 * Math.sqrt(3e7 * share));
    });
  });
});
