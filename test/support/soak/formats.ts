// Tiny pictures and plain sound in several formats. Each is one cycle, with a flash and a beep that start together.
import { BitWriter } from "../bit-writer.ts";
import { Mpeg2Writer, type SequenceOptions } from "../mpeg2-writer.ts";
import { aacTones, ac3Tones, layer1Tones } from "../tone-frames.ts";

/** In seconds. It is a whole number of frames in every format. The mark comes half-way. */
export const CYCLE = 4.8;
const GROUPS = 6;
const BEEP_SECONDS = 0.19;
export const LUMA = { dark: 60, lit: 235 };

/** Times are seconds of the cycle. */
export interface Unit {
  readonly payload: Uint8Array;
  readonly sent: number;
  readonly dts: number;
  readonly pts: number;
}

export interface Format {
  readonly streamType: number;
  readonly units: readonly Unit[];
}

/** Slices that repeat the picture before: each macroblock is predicted forward, with no motion and no blocks. */
function stillSlices(type: "P" | "B", columns: number, rows: number) {
  const out = new BitWriter();
  for (let row = 1; row <= rows; row++) {
    out.align().bytes([0, 0, 1, row]).bits(5, 1).flag(false);
    for (let column = 0; column < columns; column++) out.code(type === "P" ? "1 001 1 1" : "1 0010 1 1");
  }
  return out.finish();
}

/** Closed groups of I, P and B pictures. The middle group is lit. Heights are whole pairs of macroblocks. */
function video(rate: number, sequence: Partial<SequenceOptions> & { width: number; height: number }): Format {
  const length = Math.round((CYCLE * rate) / GROUPS);
  const rows = Array.from({ length: sequence.height / 16 }, (_, row) => row);
  const writer = new Mpeg2Writer();
  const common = {
    framePredFrameDct: true,
    progressiveFrame: sequence.progressive,
    topFieldFirst: !sequence.progressive,
  };
  const units = Array.from({ length: GROUPS * length }, (_, index) => {
    const [group, place] = [Math.floor(index / length), index % length];
    const shown = place === 0 || place === length - 1 ? place : place % 2 === 1 ? place + 1 : place - 1;
    const type = shown < place ? "B" : "P";
    const blocks = () => [group === GROUPS / 2 ? LUMA.lit : LUMA.dark, 128, 128];
    if (place === 0)
      writer
        .sequence(sequence)
        .group({ closed: true })
        .picture("I", 0, { ...common, blocks });
    else writer.picture(type, shown, { ...common, missingRows: rows });
    const slices = place === 0 ? [] : [stillSlices(type, sequence.width / 16, rows.length)];
    const times = { sent: index / rate, dts: (index - 1) / rate, pts: (group * length + shown) / rate };
    return { payload: Buffer.concat([writer.take(), ...slices]), ...times };
  });
  return { streamType: 0x02, units };
}

/** How many samples a frame has, and how far into it a tone is half grown: the middle of the overlap, or the filter's delay. */
const CODECS = {
  aac: { streamType: 0x0f, samples: 1024, onset: 512 },
  ac3: { streamType: 0x81, samples: 1536, onset: 128 },
  layer1: { streamType: 0x03, samples: 384, onset: 241 },
};

function sound(codec: keyof typeof CODECS, sampleRate: number, frame: (loud: boolean) => Uint8Array): Format {
  const { streamType, samples, onset } = CODECS[codec];
  const [quiet, loud] = [frame(false), frame(true)];
  const seconds = samples / sampleRate;
  const count = Math.round(CYCLE / seconds);
  const first = Math.round(count / 2);
  // The frames are laid so that the beep starts exactly with the flash.
  const shift = CYCLE / 2 - first * seconds - onset / sampleRate;
  const perPacket = Math.max(1, Math.floor(0.1 / seconds));
  const frames = Array.from({ length: count }, (_, index) =>
    index >= first && (index - first) * seconds < BEEP_SECONDS ? loud : quiet,
  );
  const units = Array.from({ length: Math.ceil(count / perPacket) }, (_, index) => {
    const sent = index * perPacket * seconds;
    const payload = Buffer.concat(frames.slice(index * perPacket, (index + 1) * perPacket));
    return { payload, sent, dts: sent + shift, pts: sent + shift };
  });
  return { streamType, units };
}

const aac = (sampleRate: number, rateIndex: number, configuration: number, elements: string) =>
  sound("aac", sampleRate, (loud) => aacTones({ configuration, elements, rateIndex, level: loud ? 180 : 60 }));

/** A format that is listed more often is sent more often: the cheap ones are. */
const times = (count: number, format: Format): Format[] => Array.from({ length: count }, () => format);

export const videoFormats = () => [
  ...times(12, video(5, { width: 32, height: 32, progressive: true, frameRateExtension: [0, 4] })),
  ...times(
    4,
    video(10, {
      width: 48,
      height: 32,
      progressive: true,
      aspectCode: 3,
      frameRateCode: 5,
      frameRateExtension: [0, 2],
    }),
  ),
  video(25, { width: 64, height: 64, progressive: false, aspectCode: 3 }),
  video(30, { width: 96, height: 32, progressive: true, aspectCode: 4, frameRateCode: 5 }),
];

export const soundFormats = () => [
  ...times(10, aac(32000, 5, 1, "S0")),
  ...times(3, aac(32000, 5, 2, "C0")),
  aac(48000, 3, 6, "S0 C0 C1 L0"),
  sound("ac3", 48000, (loud) => ac3Tones({ acmod: 2, level: loud ? 0.06 : 0 })),
  sound("layer1", 32000, (loud) => layer1Tones([loud ? 1 : -1], { sampleRate: 32000, bitrateIndex: 2 })),
];
