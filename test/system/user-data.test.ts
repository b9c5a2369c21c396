import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Demultiplexer } from "../../firmware/runtime/demux/demultiplexer.ts";
import { UserDataScanner, type PictureUserData, type ScannableVideo } from "../../firmware/runtime/video/user-data.ts";
import { corpusPath } from "../support/corpus.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { concat, inChunks } from "../support/transport.ts";

interface Pes {
  time: number | undefined;
  bytes: Uint8Array;
}

function readPes(stream: Uint8Array, pid: number) {
  const packets: Pes[] = [];
  const demux = new Demultiplexer({
    pesStart: (_, { pts90k }) => packets.push({ time: pts90k && pts90k / 90_000, bytes: new Uint8Array() }),
    pesData: (_, bytes) => (packets.at(-1).bytes = concat(packets.at(-1).bytes, bytes)),
  });
  demux.openPes(pid);
  demux.push(stream);
  demux.end();
  demux.run();
  return packets;
}

function scan(codec: ScannableVideo, packets: Pes[], size = 1000) {
  const pictures: PictureUserData[] = [];
  const scanner = new UserDataScanner(codec, (picture) => pictures.push(picture));
  for (const { bytes, time } of packets) {
    inChunks(bytes, size).forEach((piece, index) => scanner.push(piece, index === 0 ? time : undefined));
  }
  scanner.end();
  return pictures;
}

describe("the user data scanner", () => {
  it.each([
    ["atsc-480i-cc.m2t", "mpeg2", 0x100, 227, "GA94"],
    ["atsc-720p-ac3.m2t", "mpeg2", 0x100, 270, "GA94"],
    ["dvb-uk-bbcnews.m2t", "mpeg2", 0x1f5, 118, "DTG1"],
    ["h264-cc-608-two-channels.m2t", "h264", 0x100, 121, "GA94"],
  ] as const)("finds the pictures with user data in %s", (name, codec, pid, frames, identifier) => {
    const pictures = scan(codec, readPes(readFileSync(corpusPath(name)), pid));
    const identified = (body: Uint8Array) => String.fromCharCode(...body.subarray(0, 4)) === identifier;
    expect(pictures.filter(({ userData }) => userData.some(identified))).toHaveLength(frames);
    const times = pictures.map(({ time }) => time);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  });

  it("joins field pictures into frames", () => {
    const pictures = scan("mpeg2", readPes(readFileSync(corpusPath("mpeg2-field-pictures.m2t")), 0x1023));
    expect(pictures).toHaveLength(40);
  });

  /** Each picture is marked with its time stamp, which is then withheld from the scanner. */
  it.each([
    ["mpeg2", "mpeg2video -bf 2"],
    [
      "h264",
      "libx264 -bf 3 -b-pyramid normal -x264-params b-adapt=0:open-gop=1:cqm=jvt:nal-hrd=vbr -maxrate 1M -bufsize 1M",
    ],
    ["h264", "libx264 -bf 2 -flags +ildct -x264-params b-adapt=0:slices=2"],
    ["h264", "libx264 -profile:v baseline"],
    ["hevc", "libx265 -x265-params log-level=none:bframes=4:b-adapt=0:scaling-list=default:temporal-layers=1"],
    ["hevc", "libx265 -x265-params log-level=none:open-gop=0:log2-max-poc-lsb=5"],
  ] as const)("orders and times %s pictures that have no time stamps (%s)", (codec, encoder) => {
    const packets = readPes(
      ffmpeg(`-f lavfi -i testsrc=128x96:25:4 -pix_fmt yuv420p -g 40 -c:v ${encoder} -f mpegts -`),
      0x100,
    );
    const marked = packets.map(({ time, bytes }, index) => {
      const mark = Buffer.from(`GA94${time.toFixed(3)}`);
      const sei = [4, mark.length + 3, 0xb5, 0, 0x31, ...mark, 0x80];
      const unit = { mpeg2: [0xb2, ...mark], h264: [6, ...sei], hevc: [39 << 1, 1, ...sei] }[codec];
      const at = codec === "mpeg2" ? Buffer.from(bytes).indexOf(Uint8Array.of(0, 0, 1, 1)) : 0;
      const withMark = concat(bytes.subarray(0, at), [0, 0, 1], unit, bytes.subarray(at));
      return { time: index === 0 ? time : undefined, bytes: withMark };
    });
    const expected = packets.map(({ time }) => time).sort((a, b) => a - b);
    for (const size of [1, 7, 100_000]) {
      const pictures = scan(codec, marked, size);
      expect(pictures.map(({ time }) => time.toFixed(3))).toEqual(expected.map((time) => time.toFixed(3)));
      expect(pictures.map(({ userData }) => String.fromCharCode(...userData[0].subarray(4)))).toEqual(
        expected.map((time) => time.toFixed(3)),
      );
    }
  });
});
