// Clean elementary streams that use every tool of their codec between them.
import { single } from "../../support/aac-writer.ts";
import { randomAac } from "../../support/aac-random.ts";
import { adtsFrame, latmFrame } from "../../support/aac-wrappers.ts";
import { sealAc3Frame } from "../../support/ac3-frames.ts";
import { ac3Frames } from "../../support/ac3-writer.ts";
import { ccData, line21 } from "../../support/caption-writing.ts";
import { splitFrames } from "../../support/decode-frames.ts";
import { h264Picture } from "../../support/h264-writer.ts";
import { hevcParameterSets, hevcPicture } from "../../support/hevc-writer.ts";
import { layer1Frames } from "../../support/layer1-writer.ts";
import { Mpeg2Writer } from "../../support/mpeg2-writer.ts";
import { referenceCrc16 } from "../../support/reference/crc16.ts";
import { MPEG_AUDIO_FRAMING } from "../../../firmware/runtime/audio/mpeg-audio.ts";
import { loadClip } from "../../../firmware/station/clip.ts";
import type { Chance } from "../mutate.ts";

const CAPTION = [...ccData(line21(0x1429, "Hi").map((pair) => [0, ...pair]))];
const ACTIVE_FORMAT = [...Buffer.from("DTG1"), 0x41, 0xfa];
const BAR_DATA = [...Buffer.from("GA94"), 6, 0xcf, 0xc0, 60, 0xc1, 0xa4];

function mpeg2Streams() {
  const start = (options = {}) => new Mpeg2Writer().sequence({ width: 48, height: 64, ...options }).group();
  const fields = start({ display: [32, 32], colour: [1, 1, 1] }).pictures("I0", {
    panOffsets: [
      [1, 1],
      [2, 2],
    ],
  });
  for (const structure of ["top", "bottom"] as const) fields.picture("P", 2, { structure, dualPrime: true });
  for (const structure of ["bottom", "top"] as const) fields.picture("B", 1, { structure, wildVectors: true });
  const tools = { concealmentVectors: true, alternateScan: true, intraVlcFormat: true, quantMatrixExtension: true };
  return [
    fields,
    start({ customMatrices: true }).pictures("I0 P2 B1", { ...tools, userData: [CAPTION, ACTIVE_FORMAT, BAR_DATA] }),
    start({ progressive: true }).pictures("I2 B0 B1 P3", { repeatFirstField: true, progressiveFrame: true }),
    start({ mpeg1: true }).pictures("I0 P2 B1"),
  ].map((writer) => writer.end().take());
}

function h264Streams() {
  const vui = { tick: [1, 50] as [number, number], colour: 1 };
  const picture = (index: number, interlaced: boolean) =>
    h264Picture(
      { columns: 1, interlaced, vui },
      {
        ...{ luma: 16, order: index, frameNumber: interlaced ? index >> 1 : index, idr: index === 0 },
        field: interlaced ? (["top", "bottom"] as const)[index % 2] : undefined,
        picStruct: interlaced ? 1 + (index % 2) : 0,
        userData: [CAPTION, ACTIVE_FORMAT, BAR_DATA][index % 3],
      },
    );
  return [false, true].map((interlaced) => Buffer.concat([0, 1, 2, 3].map((index) => picture(index, interlaced))));
}

const hevcStreams = () =>
  [false, true].map((tools) =>
    Buffer.concat([hevcParameterSets({ tools }), ...[0, 2, 1, 3].map((order) => hevcPicture(order, CAPTION))]),
  );

export const VIDEO_STREAMS = { mpeg2: mpeg2Streams, h264: h264Streams, hevc: hevcStreams };

export function damageVideo(chance: Chance, stream: Uint8Array) {
  const places = [
    ...Buffer.from(stream)
      .toString("latin1")
      .matchAll(/\0\0[^\0]/g),
  ].map(({ index }) => index + 3);
  return chance.mutate(stream, chance.oneIn(2) ? places : places.slice(0, 4));
}

function aacBlocks() {
  const random = randomAac(11);
  const points = ["before TNS", "after TNS", "independent"] as const;
  return random.times(8, (frame) => [
    random.coupling(frame, frame, points[frame % 3]),
    single(0, random.channel(frame)),
    random.pair(0, frame),
  ]);
}

function mpegAudioStreams() {
  const layer2 = Buffer.concat(loadClip("wide").audio.map(({ payload }) => payload));
  return [
    splitFrames(MPEG_AUDIO_FRAMING, layer2).slice(0, 6),
    ...[0, 1, 2, 3].map((mode) => layer1Frames(48000, mode, 6)),
  ];
}

/** Each stream is a list of frames. */
export const SOUND_STREAMS = {
  "mpeg-audio": mpegAudioStreams,
  "aac-adts": () => [0, 3].map((configuration) => aacBlocks().map((block) => adtsFrame({ configuration }, block))),
  "aac-latm": () =>
    [{ version: 1 as const }, { otherDataBytes: 3 }, { sbr: "hierarchical" as const }, { explicitRate: 48000 }].map(
      (options) => aacBlocks().map((block) => latmFrame({ configuration: 3, ...options }, block)),
    ),
  ac3: () => [0, 1, 2, 5, 7].map((acmod) => ac3Frames({ acmod, lfeon: acmod > 2 }, 4)),
};

/** Damage to AC-3 would otherwise never get past its CRCs. Some frames are made to look like E-AC-3. */
export function damageFrame(chance: Chance, codec: keyof typeof SOUND_STREAMS, frame: Uint8Array) {
  if (chance.oneIn(8)) return chance.mutate(frame);
  const damaged = chance.overwrite(frame, codec === "ac3" ? [5, 30, 60] : [1]);
  if (codec !== "ac3") return damaged;
  if (!chance.oneIn(6)) return sealAc3Frame(damaged);
  damaged.set([(frame.length / 2 - 1) >> 8, frame.length / 2 - 1, chance.byte(), 16 << 3], 2);
  return sealEnhanced(damaged);
}

function sealEnhanced(frame: Uint8Array) {
  new DataView(frame.buffer).setUint16(frame.length - 2, referenceCrc16(0, frame, 16, 8 * frame.length - 16));
  return frame;
}
