// Sources that go far past a limit of docs/limits.md. Each is about `megabytes` long.
import { encodePes, Packetizer } from "../../firmware/runtime/mux/packets.ts";
import { encodePat, encodePmt, encodeSection } from "../../firmware/runtime/mux/psi.ts";
import { single } from "./aac-writer.ts";
import { latmFrame } from "./aac-wrappers.ts";
import { aribManagement, aribStatement, aribUnit, dvb } from "./caption-writing.ts";
import { dvbTime } from "./eit.ts";
import { h264Picture, NalWriter } from "./h264-writer.ts";
import { hevcParameterSets, hevcPicture } from "./hevc-writer.ts";
import { asset, mpTable, paMessage } from "./mmt-tables.ts";
import { Mpeg2Writer } from "./mpeg2-writer.ts";
import * as psip from "./psip.ts";
import { ascii, descriptor, loop, type Section, title, word } from "./si.ts";
import { FlowWriter, join, MmtpWriter, sized, u16, u32 } from "./tlv-writer.ts";

const [PMT_PID, VIDEO_PID, OTHER_PID] = [0x20, 0x21, 0x22];
const NOON = Date.UTC(2026, 2, 2, 12) / 1000;
const MEGABYTE = 1e6;

const times = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index));
const still = (options = {}) =>
  new Mpeg2Writer()
    .sequence({ width: 16, height: 32, ...options })
    .group()
    .pictures("I0")
    .take();

function repeated(megabytes: number, make: (index: number) => Uint8Array, head: Uint8Array = new Uint8Array()) {
  const parts = [head];
  for (let index = 0, length = 0; length < megabytes * MEGABYTE; length += parts.at(-1).length)
    parts.push(make(index++));
  return Buffer.concat(parts);
}

type Unit = Section | { pid: number; payload: Uint8Array; streamId?: number };

/** Service 1 with a small picture at 25 Hz, at about 20 Mbit/s. The rest is what `make` gives. */
function multiplex(megabytes: number, make: (index: number) => Unit, other = { streamType: 6, descriptors: [] }) {
  const packetizers = new Map<number, Packetizer>();
  const on = (pid: number) => packetizers.get(pid) ?? packetizers.set(pid, new Packetizer(pid)).get(pid);
  const streams = [
    { streamType: 2, pid: VIDEO_PID },
    { ...other, pid: OTHER_PID },
  ];
  const service = { serviceId: 1, pmtPid: PMT_PID, pcrPid: VIDEO_PID, streams };
  const opening: Section[] = [
    [0, encodePat(7, [service])],
    [PMT_PID, encodePmt(service)],
  ];
  const picture = still();
  let index = 0;
  return repeated(megabytes, (frame) => {
    const packets = [new Uint8Array(188)];
    const pts90k = 3600 * frame + 9000;
    const send = (unit: Unit) => {
      const packetizer = on("pid" in unit ? unit.pid : unit[0]);
      if ("pid" in unit) packetizer.load(encodePes({ streamId: 0xbd, pts90k, dts90k: pts90k, ...unit }));
      else packetizer.loadSection(unit[1]);
      while (packetizer.busy) packetizer.write((packets[packets.length] = new Uint8Array(188)));
    };
    on(VIDEO_PID).writePcr(packets[0], 3600 * frame);
    if (frame === 0) opening.forEach(send);
    send({ pid: VIDEO_PID, payload: picture, streamId: 0xe0 });
    while (packets.length < 530) send(make(index++));
    return Buffer.concat(packets);
  });
}

const table = (pid: number, tableId: number, tableIdExtension: number, body: number[], header = {}): Section => [
  pid,
  encodeSection({ tableId, tableIdExtension, ...header }, body),
];
/** As one of `count` sections, in a new version each time round. */
const turn = (index: number, count = 256) => ({
  sectionNumber: index % count,
  lastSectionNumber: count - 1,
  version: Math.floor(index / count) % 32,
});
const programs = (first: number, count: number) =>
  times(count, (at) => [...word(first + at), ...word(0x20 + ((first + at - 1) % 8000))]).flat();
const pmt = (pid: number, serviceId: number, streams: number, version = 0) =>
  table(
    pid,
    2,
    serviceId,
    [
      ...word(VIDEO_PID),
      0,
      0,
      ...times(streams, (at) => [[2, 0x81, 3][at % 3], ...word(VIDEO_PID + ((at * serviceId) % 8000)), 0, 0]).flat(),
    ],
    { version },
  );

function eitOf(index: number, serviceId: number, transportStreamId: number, events: number) {
  const first = (index % 256) * events;
  const event = (at: number) => [
    ...word((first + at) & 0xffff),
    ...dvbTime(NOON + 60 * (first + at)),
    0,
    1,
    0,
    ...loop(title("A")),
  ];
  return table(
    0x12,
    0x50,
    serviceId,
    [...word(transportStreamId), 0, 9, 0xff, 0x50, ...times(events, event).flat()],
    turn(index % 256),
  );
}

function mmt(megabytes: number, make: (index: number) => Uint8Array) {
  const flow = new FlowWriter("compressed ipv6");
  const [first] = new MmtpWriter(0).write([paMessage(mpTable(1, [], [asset("hev1", 0x100, [])]))]);
  return repeated(megabytes, (index) => flow.write(make(index)), flow.write(first));
}
const fragment = (packetId: number, sequence: number, bytes: number) =>
  join(
    0x04,
    0xc0,
    u16(packetId),
    u32(0),
    u32(sequence),
    sized(2, sequence === 0 ? 0x2a : 0x2c, 1, u32(1), new Uint8Array(14 + bytes)),
  );

function hugeH264() {
  const sps = new NalWriter().bytes([77, 0, 30]).codes(0, 4, 0, 4, 2).flag(false).codes(1023, 1023).code("1 1 0 0");
  const normal = h264Picture({}, { luma: 16, order: 0, frameNumber: 0, idr: true });
  return Buffer.concat([sps.unit(0x67), normal.subarray(normal.indexOf(Buffer.of(0, 0, 0, 1, 0x68)))]);
}

const SUBTITLES = { streamType: 6, descriptors: descriptor(0x59, ...ascii("eng"), 0x10, 0, 1, 0, 1) };
const ARIB_CAPTIONS = { streamType: 6, descriptors: descriptor(0xfd, 0, 8) };
const constant =
  <Value>(value: Value) =>
  () =>
    value;

export const FLOODS: Record<string, (megabytes: number) => Uint8Array> = {
  programmes: (size) => multiplex(size, (index) => table(0, 0, 7, programs(1 + 253 * (index % 256), 253), turn(index))),
  "unlisted PMTs": (size) => multiplex(size, (index) => pmt(0x1fc8, 2 + (index % 65_000), 1)),
  streams: (size) =>
    multiplex(size, (index) =>
      index === 0
        ? table(0, 0, 7, programs(1, 480), { version: 1 })
        : pmt(0x20 + (index % 480), 1 + (index % 480), 800, (index >> 9) % 32),
    ),
  "changing PMT": (size) =>
    multiplex(size, (index) => {
      if (index === 0) return table(0, 0, 7, programs(1, 200), { version: 1 });
      return index < 200 ? pmt(0x20 + index, 1 + index, 10) : pmt(PMT_PID, 1, 1 + (index % 3), index % 32);
    }),
  services: (size) =>
    multiplex(size, (index) =>
      table(
        0x11,
        0x42,
        7,
        [
          0,
          9,
          0xff,
          ...times(250, (at) => [
            ...word(250 * (index % 256) + at),
            0xfc,
            ...loop(descriptor(0x48, 1, 0, 1, 65)),
          ]).flat(),
        ],
        turn(index),
      ),
    ),
  networks: (size) =>
    multiplex(size, (index) =>
      table(
        0x10,
        0x40 + (index % 2),
        index % 2 ? index & 0xffff : 9,
        [0, 0, ...loop(times(600, (at) => [...word(at), 0, 9, 0, 0]).flat())],
        turn(index >> 1),
      ),
    ),
  events: (size) => multiplex(size, (index) => eitOf(index % 40, 1 + Math.floor(index / 40), 7, 190)),
  "events of one service": (size) => multiplex(size, (index) => eitOf(index, 1, 7, 190)),
  "events of one id": (size) => multiplex(size, (index) => eitOf(0, 1, index & 0xffff, 7)),
  "ATSC events": (size) =>
    multiplex(size, (index) => {
      if (index % 300 < 256)
        return [
          0x1ffb,
          psip.vct(
            times(100, (at) => ({ minor: at, major: index % 300, program: at + 1, source: at, tsid: 7 })),
            { tsid: 7, ...turn(index % 300) },
          ),
        ];
      return [
        0x1ffb,
        psip.eit(
          index % 100,
          times(150, (at) => ({ id: at, start: 1e9 + 60 * (150 * index + at) })),
          turn(index),
        ),
      ];
    }),
  "endless PES": (size) =>
    multiplex(size, constant({ pid: VIDEO_PID, streamId: 0xe0, payload: new Uint8Array(size * MEGABYTE).fill(0x55) })),
  "subtitle regions": (size) =>
    multiplex(
      size,
      constant({
        pid: OTHER_PID,
        payload: dvb.packet(dvb.page(2, [[0, 0, 0]]), ...times(9, () => dvb.region(2048, 2048, 8, 0))),
      }),
      SUBTITLES,
    ),
  "caption text": (size) => {
    const glyph = aribUnit(0x30, [1, 0x41, 0x21, 1, 0, 0, 255, 255, ...Array(100).fill(0xaa)]);
    const statement = aribStatement(
      [...ascii("\x9b1;1 W\x9b0 X\x9b0 Y"), ...times(40, () => [0x98, 0x7f, 0xa2]).flat()],
      { before: glyph },
    );
    return multiplex(
      size,
      (index) => ({ pid: OTHER_PID, payload: index === 0 ? aribManagement(["jpn"]) : statement }),
      ARIB_CAPTIONS,
    );
  },
  "endless MMT fragments": (size) => mmt(size, (index) => fragment(0x100 + (index % 8), index >> 3, 1400)),
  "MMT packet ids": (size) => mmt(size, (index) => fragment(index & 0xffff, 0, 10)),
  "MMT packages": (size) => {
    const writer = new MmtpWriter(0, 4000, 1);
    const assets = times(40, (at) => asset("hev1", 0x100 + at, []));
    return mmt(size, (index) => writer.write([paMessage(mpTable(1 + (index % 200), [], assets.slice(index % 7)))])[0]);
  },
  "huge MPEG-2": (size) =>
    repeated(
      size,
      constant(
        still().map((byte, at) => (at >= 4 && at <= 6 ? 0xff : at === 17 ? byte | 1 : at === 18 ? byte | 0xe0 : byte)),
      ),
    ),
  "huge H.264": (size) => repeated(size, constant(hugeH264())),
  "huge HEVC": (size) =>
    repeated(size, constant(Buffer.concat([hevcParameterSets({ width: 16383, height: 16383 }), hevcPicture(0)]))),
  "changing size": (size) => {
    const pictures = [16, 32].map((width) => still({ width }));
    return repeated(size, (index) => pictures[index % 2]);
  },
  "changing H.264 size": (size) => {
    const pictures = [1, 2].map((columns) =>
      h264Picture({ columns }, { luma: 16, order: 0, frameNumber: 0, idr: true }),
    );
    return repeated(size, (index) => pictures[index % 2]);
  },
  "parameter sets": (size) => {
    const normal = h264Picture({}, { luma: 16, order: 0, frameNumber: 0, idr: true });
    const sets = times(255, (id) =>
      new NalWriter()
        .codes(id + 1, 0)
        .bytes(Array(8000).fill(0x55))
        .unit(0x68),
    );
    const slice = new NalWriter().codes(0, 7, 0).bits(24, 0x555555).bytes(Array(999).fill(0x55)).unit(0x65);
    return repeated(size, constant(slice), Buffer.concat([normal, ...sets]));
  },
  "tiny units": (size) =>
    repeated(
      size,
      constant(Buffer.alloc(4e5, Buffer.of(0, 0, 1, 0x0a))),
      h264Picture({}, { luma: 16, order: 0, frameNumber: 0, idr: true }),
    ),
  "sound rate": (size) => {
    const silence = { sequence: 0, shape: 0, groups: [1], bands: [[]] };
    return repeated(size, constant(latmFrame({ configuration: 1, explicitRate: 1 }, [single(0, silence)])));
  },
};
