/** Wraps raw AAC blocks in ADTS (ISO/IEC 13818-7 clause 6.2) or LOAS (ISO/IEC 14496-3 clause 1.7). */
import { type Digits, type Element, field, type Program, programConfig, rawBlock, toBytes } from "./aac-writer.ts";

/** ISO/IEC 11172-3 clause 2.4.3.1 */
function crc(digits: Digits) {
  let register = 0xffff;
  for (const digit of digits) register = ((register << 1) & 0xffff) ^ (register >> 15 === Number(digit) ? 0 : 0x8005);
  return field(16, register);
}

export interface AdtsOptions {
  configuration: number;
  crc?: boolean;
  rateIndex?: number;
  objectType?: number;
}

/** A frame with a CRC has the MPEG-2 id, as in Japan; one without has the MPEG-4 id. */
export function adtsFrame(options: AdtsOptions, ...blocks: Element[][]) {
  const { configuration, crc: isProtected = false, rateIndex = 3, objectType = 2 } = options;
  const raw = blocks.map(rawBlock);
  const ownCrcs = isProtected && raw.length > 1;
  const bodies = raw.map(({ digits, covered }) => digits + (ownCrcs ? crc(covered) : ""));
  const length = 7 + (isProtected ? 2 * raw.length : 0) + bodies.join("").length / 8;
  let header = [
    field(12, 0xfff) + (isProtected ? "1000" : "0001") + field(2, objectType - 1) + field(4, rateIndex) + "0",
    field(3, configuration) + "0000" + field(13, length) + field(11, 0x7ff) + field(2, raw.length - 1),
  ].join("");
  if (isProtected) {
    for (let index = 1; index < raw.length; index++) header += field(16, bodies.slice(0, index).join("").length / 8);
    header += crc(header + (ownCrcs ? "" : raw[0].covered));
  }
  return toBytes(header + bodies.join(""));
}

export interface LatmOptions {
  /** A channel_configuration, or the programme that stands for configuration 0. */
  configuration: number | Program;
  sameMux?: boolean;
  version?: 0 | 1;
  objectType?: number;
  rateIndex?: number;
  explicitRate?: number;
  sbr?: "hierarchical" | "backward compatible";
  shortFrames?: boolean;
  otherDataBytes?: number;
  fixedBytes?: number;
}

const latmValue = (value: number) => "01" + field(16, value);

function audioSpecificConfig(options: LatmOptions) {
  const { configuration, objectType = 2, rateIndex = 3, explicitRate, sbr, shortFrames = false } = options;
  const hierarchical = sbr === "hierarchical";
  let digits = [
    field(5, hierarchical ? 5 : objectType),
    explicitRate ? "1111" + field(24, explicitRate) : field(4, rateIndex),
    field(4, typeof configuration === "number" ? configuration : 0),
    hierarchical ? field(4, rateIndex - 3) + field(5, objectType) : "",
    field(1, shortFrames) + "00",
  ].join("");
  if (typeof configuration !== "number") digits += programConfig(configuration).body(digits.length);
  if (sbr === "backward compatible") digits += field(11, 0x2b7) + field(5, 5) + "1" + field(4, rateIndex - 3);
  return digits;
}

function streamMuxConfig(options: LatmOptions, subframes: number) {
  const { version = 0, otherDataBytes = 0, fixedBytes } = options;
  const audio = audioSpecificConfig(options);
  const otherBits = 8 * otherDataBytes;
  const otherLength = version ? latmValue(otherBits) : "1" + field(8, otherBits >> 8) + "0" + field(8, otherBits);
  return [
    version ? "10" + latmValue(255) : "0",
    "1" + field(6, subframes - 1) + field(4 + 3, 0),
    version ? latmValue(audio.length + 5) + audio + "00000" : audio,
    fixedBytes ? "001" + field(9, fixedBytes - 20) : "000" + field(8, 255),
    otherDataBytes ? "1" + otherLength : "0",
    "0",
  ].join("");
}

export function latmFrame(options: LatmOptions, ...blocks: Element[][]) {
  const payloads = blocks.map(rawBlock).map(({ digits }) => {
    if (options.fixedBytes) return digits.padEnd(8 * options.fixedBytes, "0");
    const bytes = digits.length / 8;
    return field(8, 255).repeat(bytes / 255) + field(8, bytes % 255) + digits;
  });
  const start = options.sameMux ? "1" : "0" + streamMuxConfig(options, blocks.length);
  const element = start + payloads.join("") + field(8, 0xc3).repeat(options.otherDataBytes ?? 0);
  return toBytes(field(11, 0x2b7) + field(13, Math.ceil(element.length / 8)) + element);
}
