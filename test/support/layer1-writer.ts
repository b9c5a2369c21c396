import { BitWriter } from "./bit-writer.ts";
import { seededRandom } from "./random.ts";
import { referenceCrc16 } from "./reference/crc16.ts";

export const LAYER1_MODES = { stereo: 0, joint: 1, dual: 2, mono: 3 };
const SAMPLING_FREQUENCIES = [22050, 24000, 16000, 44100, 48000, 32000];

/** Layer I frames of noise at the highest bit rate, with a CRC. In joint stereo they go through every bound. */
export function layer1Frames(sampleRate: number, mode: number, count: number) {
  const random = seededRandom(sampleRate + mode);
  const rateIndex = SAMPLING_FREQUENCIES.indexOf(sampleRate);
  const fullRate = rateIndex >= 3;
  const channels = mode === LAYER1_MODES.mono ? 1 : 2;

  return Array.from({ length: count }, (_, index) => {
    const modeExtension = index % 4;
    const padding = index % 2;
    const bound = mode === LAYER1_MODES.joint ? 4 * (modeExtension + 1) : 32;
    const writer = new BitWriter().bits(12, 0xfff).flag(fullRate).code("11 0 1110");
    writer
      .bits(2, rateIndex % 3)
      .bits(1, padding)
      .bits(1, 0)
      .bits(2, mode)
      .bits(2, modeExtension)
      .bits(4 + 16, 0);

    const allocations = Array.from({ length: 32 }, (_, subband) =>
      Array.from({ length: subband < bound ? channels : 1 }, () => random.integer(0, subband < 4 ? 14 : 2)),
    );
    for (const allocation of allocations.flat()) writer.bits(4, allocation);
    const checkedTo = writer.length;
    for (const subband of allocations) {
      for (let channel = 0; channel < channels; channel++) {
        if (subband[channel % subband.length] > 0) writer.bits(6, random.integer(15, 62));
      }
    }
    for (let slot = 0; slot < 12; slot++) {
      for (const allocation of allocations.flat()) {
        if (allocation > 0) writer.bits(allocation + 1, random.integer(0, 2 ** (allocation + 1) - 2));
      }
    }

    const frame = new Uint8Array(4 * (Math.floor((12 * (fullRate ? 448_000 : 256_000)) / sampleRate) + padding));
    frame.set(writer.finish());
    new DataView(frame.buffer).setUint16(
      4,
      referenceCrc16(referenceCrc16(0xffff, frame, 16, 32), frame, 48, checkedTo),
    );
    return frame;
  });
}
