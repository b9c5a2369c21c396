// One packet of each kind of caption, made of real commands with any parameters.
import {
  aribManagement,
  aribStatement,
  aribUnit,
  ascii,
  ccData,
  dtvccPacket,
  dvb,
  privateStream,
  teletext,
  withParity,
} from "../../support/caption-writing.ts";
import type { Chance } from "../mutate.ts";
import { anyText } from "./tables.ts";

export const CAPTION_STREAMS = {
  arib: privateStream(0x130, 0xfd, [0, 8]),
  dvb: privateStream(0x131, 0x59, [...ascii("eng"), 0x10, 0, 1, 0, 1]),
  teletext: privateStream(0x132, 0x56, [...ascii("eng"), 0x10, 0x88]),
};

const SCTE_20 = [3, 0x81];

const sometimesDamaged = (chance: Chance, bytes: Uint8Array) => (chance.oneIn(4) ? chance.mutate(bytes) : bytes);

export function line21Data(chance: Chance) {
  const { pick, integer } = chance;
  const pair = () => [
    pick([0, 0, 0, 1]),
    withParity(pick([0x14, 0x14, integer(0x10, 0x1f), integer(0, 127)])),
    withParity(integer(0x20, pick([0x2f, 0x7f]))),
  ];
  if (chance.oneIn(8)) return Uint8Array.of(...SCTE_20, ...chance.bytes(chance.size(100)));
  return sometimesDamaged(chance, ccData(chance.times(20, pair)));
}

export function dtvccData(chance: Chance) {
  const { pick, integer, byte, times } = chance;
  const command = () =>
    pick([
      () => [integer(0x98, 0x9f), 0x20 | byte(), ...times(5, byte)],
      () => [0x97, ...times(4, byte)],
      () => [integer(0x80, 0x92), byte(), byte()],
      () => [pick([0x08, 0x0c, 0x0d, 0x0e, 0x10, 0x18, 0x8e]), byte()],
      () => ascii("Text"),
    ])();
  return sometimesDamaged(chance, ccData(dtvccPacket(pick([1, 1, 1, 9]), times(8, command).flat().slice(0, 31))));
}

function arib(chance: Chance) {
  const { pick, oneIn, integer, size, byte, times } = chance;
  if (oneIn(6)) return sometimesDamaged(chance, aribManagement([pick(["jpn", "por", "eng"])], byte()));
  const number = () => pick([size(999), size(99), size(1e12), ""]);
  const command = () =>
    pick([
      () => ascii(`\x9b${times(integer(1, 3), number).join(";")} ${String.fromCharCode(integer(0x42, 0x6f))}`),
      () => ascii(`\x9b${number()};${number()} ${pick("SVWXY_a")}`),
      () => [pick([integer(0, 0x20), integer(0x80, 0x9f)]), integer(0x20, 0x7f), integer(0x40, 0x7f)],
      () => [0x1b, 0x28, 0x20, 0x41, 0x0f, 0x21],
      () => anyText(chance, 6),
    ])();
  const glyph = [1, 0x41, 0x21, 1, size(3), size(255), size(255), size(255), ...chance.bytes(size(600))];
  const before = oneIn(3) ? aribUnit(pick([0x30, 0x31]), glyph) : [];
  return aribStatement(times(size(20), command).flat(), { before });
}

function subtitles(chance: Chance) {
  const { pick, size, times, byte } = chance;
  const noise = (most: number) => times(size(most), byte);
  const pixels = () => times(size(8), () => [pick([0x10, 0x11, 0x12, 0x20, 0x21, 0x22, 0xf0]), ...noise(40)]).flat();
  const segments = [
    dvb.page(size(2), [[0, size(800), size(600)]]),
    dvb.region(size(5000), size(300), pick([2, 4, 8]), pick([1, undefined])),
    dvb.segment(pick([0x12, 0x14]), [0, ...noise(30)]),
    dvb.object(pixels(), pixels(), { holes: chance.oneIn(2) }),
  ];
  return sometimesDamaged(chance, dvb.packet(...segments));
}

function teletextPage(chance: Chance) {
  const { pick, oneIn, integer, size, times } = chance;
  const header = teletext.header(pick([0x888, 0x888, 0x8ff, 0x150]), {
    erase: oneIn(2),
    serial: oneIn(2),
    option: size(7),
  });
  const row = () => teletext.row(8, integer(1, 31), String.fromCharCode(...times(size(36), () => integer(0, 127))));
  const triplets = teletext.triplets(
    8,
    pick([26, 28, 29]),
    times(13, () => size(0x3ffff)),
  );
  return sometimesDamaged(chance, teletext.pes(header, row(), row(), triplets));
}

/** Payloads for `CAPTION_STREAMS`. */
export const CAPTION_PAYLOADS = { arib, dvb: subtitles, teletext: teletextPage };
