import { deepStrictEqual, ok } from "node:assert";
import { createVideoDecoder, type DecodableVideo } from "../../../firmware/runtime/video/codecs.ts";
import { UserDataScanner } from "../../../firmware/runtime/video/user-data.ts";
import { parseAfd, parseBarData } from "../../../firmware/signalling/video/active-format.ts";
import { keep } from "../../support/mpeg2-decode.ts";
import type { Target } from "../harness.ts";
import { damageVideo, VIDEO_STREAMS } from "../inputs/media.ts";
import { assertFinite, digestOf } from "../oracles.ts";

/** A digest of each picture, or of each coded frame for the decoder port. */
function decode(decoder: ReturnType<typeof createVideoDecoder>, pieces: readonly Uint8Array[], lateBefore?: number) {
  const digests: string[] = [];
  pieces.forEach((piece, index) => decoder.push(piece, index / 25, index % 11 === 10));
  decoder.end();
  for (let output; (output = decoder.next(lateBefore));) {
    assertFinite(output);
    ok(output.duration > 0, "A picture lasts no time.");
    digests.push("planes" in output ? digestOf([keep(output).samples]) : JSON.stringify(output.header.format));
  }
  return digests;
}

const target = (codec: DecodableVideo, cases: number): Target => ({
  cases,
  prepare() {
    const streams = VIDEO_STREAMS[codec]();
    const expected = streams.map((stream) => decode(createVideoDecoder(codec), [stream]));
    ok(expected.every(({ length }) => length > 1));
    return (chance) => {
      const pieces = chance.inPieces(damageVideo(chance, chance.pick(streams)));
      const lateBefore = chance.oneIn(4) ? chance.fraction() : undefined;
      const decoders = [createVideoDecoder(codec), createVideoDecoder(codec)];
      const [one, other] = decoders.map((decoder) => decode(decoder, pieces, lateBefore));
      deepStrictEqual(one, other, "The pictures depend on what lies outside the kernel's buffers.");
      const next = chance.integer(0, streams.length - 1);
      deepStrictEqual(decode(decoders[0], [streams[next]]), expected[next], "A clean stream after the damage differs.");

      const scanner = new UserDataScanner(codec, ({ time, userData }) =>
        assertFinite([time, userData.map(parseAfd), userData.map(parseBarData)]),
      );
      pieces.forEach((piece, index) => scanner.push(piece, index % 2 ? undefined : index / 25, index % 11 === 10));
      scanner.end();
    };
  },
});

export const VIDEO_TARGETS: Record<string, Target> = {
  mpeg2: target("mpeg2", 60),
  h264: target("h264", 100),
  hevc: target("hevc", 100),
};
