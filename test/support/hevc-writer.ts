// The headers of HEVC pictures, ITU-T H.265 clause 7.3. The slices hold no samples.
import { NalWriter } from "./h264-writer.ts";

const unit = (type: number) => ({ body: new NalWriter().bits(8, 1), header: type << 1 });

/** With `tools`, it has sub-layers, scaling lists, PCM and reference sets. */
export function hevcParameterSets({ width = 64, height = 64, tools = false } = {}) {
  const [{ body: sps, header }, pps] = [unit(33), unit(34)];
  sps.bits(4, 0).bits(3, Number(tools)).flag(true).bytes(Array(12).fill(0x21));
  if (tools) sps.bits(16, 0);
  sps.codes(0, 1, width, height).flag(true).codes(0, 0, 0, 0).codes(0, 0, 4).flag(false).codes(4, 2, 0);
  sps.codes(0, 3, 0, 3, 1, 1);
  if (tools)
    sps
      .code(`1 1 ${"01".repeat(20)} 00 1 01110111 1 1 0`)
      .codes(2, 1, 0)
      .code("1 1 1 0 1 1 01 1")
      .codes(1)
      .bits(9, 0);
  else sps.code("0 00 0 1 0");
  sps.code("00 1 1").bits(8, 1).code("0 0 0 0 0 1 0 1").bits(32, 1).bits(32, 25).code("0 0 0 0");
  return Buffer.concat([sps.unit(header), pps.body.codes(0, 0).code("0 0 000").unit(pps.header)]);
}

/** The first is an IDR picture. `userData` is from the user_identifier on. */
export function hevcPicture(order: number, userData: readonly number[] = []) {
  const [sei, slice] = [unit(39), unit(order === 0 ? 19 : 1)];
  sei.body.bytes([1, 1, 0x04, 4, 3 + userData.length, 0xb5, 0, 0x31, ...userData]);
  slice.body
    .code(order === 0 ? "1 0" : "1")
    .codes(0, 1)
    .bits(8, order);
  return Buffer.concat([sei.body.unit(sei.header), slice.body.unit(slice.header)]);
}
