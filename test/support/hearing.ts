// Measures of PCM, in which full scale is ±1.
import { createAudioDecoder, type DecodableAudio } from "../../firmware/runtime/audio/codecs.ts";

export const decibels = (gain: number) => 20 * Math.log10(gain);

export const deinterleave = (samples: Int16Array, channels: number) =>
  Array.from({ length: channels }, (_, channel) =>
    Float32Array.from({ length: samples.length / channels }, (_, at) => samples[at * channels + channel] / 32768),
  );

/** The amplitude and phase of one frequency, as real and imaginary parts, through a Hann window. */
export function phasor(samples: Float32Array, hertz: number, sampleRate = 48000) {
  let [real, imaginary] = [0, 0];
  samples.forEach((sample, index) => {
    const weighted = (2 * sample * (1 - Math.cos((2 * Math.PI * index) / samples.length))) / samples.length;
    real += weighted * Math.cos((2 * Math.PI * hertz * index) / sampleRate);
    imaginary -= weighted * Math.sin((2 * Math.PI * hertz * index) / sampleRate);
  });
  return [real, imaginary];
}

export const amplitude = (samples: Float32Array, hertz: number, sampleRate = 48000) =>
  Math.hypot(...phasor(samples, hertz, sampleRate));

/** What the decoder alone makes of a frame that is sent again and again, once it has settled. */
export function steadyPlanes(codec: DecodableAudio, frame: Uint8Array) {
  const decoder = createAudioDecoder(codec, "off");
  decoder.push(Buffer.concat(Array(24).fill(frame)));
  const blocks = Array.from({ length: 20 }, () => decoder.next().planes.map((plane) => plane.slice())).slice(4);
  return blocks[0].map((_, channel) => Float32Array.from(blocks.flatMap((planes) => [...planes[channel]])));
}

/** The amplitude with which a frame holds a tone, in whichever channel. */
export const codedAmplitude = (codec: DecodableAudio, frame: Uint8Array, hertz: number, sampleRate = 48000) =>
  Math.max(...steadyPlanes(codec, frame).map((plane) => amplitude(plane, hertz, sampleRate)));

/** The gain from each tone to each output. The last output that has a tone sets its sign. */
export function measureMatrix(outputs: Float32Array[], tones: { hertz: number; coded: number }[], sampleRate = 48000) {
  const columns = tones.map(({ hertz, coded }) => {
    const phasors = outputs.map((output) => phasor(output, hertz, sampleRate));
    const [x, y] = phasors.findLast((each) => Math.hypot(...each) > 0.01 * coded) ?? [1, 0];
    return phasors.map(([real, imaginary]) => (real * x + imaginary * y) / Math.hypot(x, y) / coded);
  });
  return outputs.map((_, output) => columns.map((column) => column[output]));
}

const SIXTH_DIFFERENCE = [1, -6, 15, -20, 15, -6, 1];
const STEP_RESPONSE = 10;

/** The size of the step that would be as sharp as the sharpest edge. Tones under 3 kHz and rounding give under 0.0003. */
export function worstClick(planes: Float32Array[]) {
  let worst = 0;
  for (const plane of planes) {
    for (let at = 0; at + SIXTH_DIFFERENCE.length <= plane.length; at++) {
      worst = Math.max(worst, Math.abs(SIXTH_DIFFERENCE.reduce((sum, tap, lag) => sum + tap * plane[at + lag], 0)));
    }
  }
  return worst / STEP_RESPONSE;
}

/** The longest stretch, in seconds, in which every channel is next to silent. */
export function longestSilence(planes: Float32Array[], sampleRate = 48000) {
  let [longest, present] = [0, 0];
  for (let at = 0; at < planes[0].length; at++) {
    present = planes.every((plane) => Math.abs(plane[at]) < 0.001) ? present + 1 : 0;
    longest = Math.max(longest, present);
  }
  return longest / sampleRate;
}
