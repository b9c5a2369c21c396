/** LATM in the AudioSyncStream of LOAS, ISO/IEC 14496-3 clause 1.7. */
import { isDeepStrictEqual } from "node:util";
import { type AacConfig, readAudioSpecificConfig, type Unsupported, unsupported } from "./aac-config.ts";
import { AacCore } from "./aac-core.ts";
import type { Bits } from "./aac-kernel.ts";
import type { FrameCodec, FrameResult, Framing } from "./frame-codec.ts";

const HEADER_BYTES = 3;
const SYNC_WORD = 0x2b7;
const VARIABLE_LENGTH = 0;
const FIXED_LENGTH = 1;
const SHORTEST_FIXED_BYTES = 20;

export const LATM_FRAMING: Framing = {
  headerBytes: HEADER_BYTES,
  frameLength(bytes, offset) {
    const header = ((bytes[offset] ?? 0) << 16) | ((bytes[offset + 1] ?? 0) << 8) | (bytes[offset + 2] ?? 0);
    const length = header & 0x1fff;
    return header >> 13 === SYNC_WORD && length > 0 ? HEADER_BYTES + length : 0;
  },
};

interface MuxConfig {
  readonly audio: AacConfig;
  readonly subframes: number;
  /** The size of each payload, unless each gives its own. */
  readonly payloadBytes: number | undefined;
}

export class LatmCodec implements FrameCodec {
  readonly framing = LATM_FRAMING;
  private readonly core = new AacCore();
  /** For frames that bring no configuration of their own. */
  private config: MuxConfig | Unsupported | undefined;
  /** The last configuration, if it came in a bad frame. */
  private doubted: MuxConfig | Unsupported | undefined;

  /** Whether the stream is HE-AAC, as of the last good frame. Only its core is decoded. */
  get hasSbr(): boolean {
    return this.core.hasSbr;
  }

  decode(frame: Uint8Array): FrameResult {
    const bits = this.core.kernel;
    this.core.load(frame);
    bits.skipBits(8 * HEADER_BYTES);
    const useSameStreamMux = bits.readBits(1) === 1;
    if (useSameStreamMux) return this.config ? this.decodePayloads(this.config) : { kind: "nothing" };

    const config = readStreamMuxConfig(bits);
    if (bits.bitsLeft() < 0) return this.core.damaged();
    const result = this.decodePayloads(config);
    // A damaged configuration would spoil every frame up to the next, so one from a bad frame must come twice.
    const isBad = result.kind !== "sound" || result.block.damaged;
    if (!isBad || !this.config || isDeepStrictEqual(config, this.doubted)) this.config = config;
    this.doubted = isBad ? config : undefined;
    return result;
  }

  /** Other data may follow the last payload, and is left unread. */
  private decodePayloads(config: MuxConfig | Unsupported): FrameResult {
    if ("reason" in config) return this.core.refuse(config);
    const bits = this.core.kernel;
    return this.core.decode(config.audio, {
      blockCount: config.subframes,
      open: () => {
        const bytes = config.payloadBytes ?? readPayloadLength(bits);
        return bits.bitPosition() + 8 * bytes;
      },
      close: () => true,
    });
  }
}

function readPayloadLength(bits: Bits): number {
  let bytes = 0;
  for (let part = 255; part === 255; bytes += part) part = bits.readBits(8);
  return bytes;
}

/** LatmGetValue() */
function readValue(bits: Bits): number {
  let value = 0;
  for (let bytes = bits.readBits(2) + 1; bytes > 0; bytes--) value = 256 * value + bits.readBits(8);
  return value;
}

function readStreamMuxConfig(bits: Bits): MuxConfig | Unsupported {
  const audioMuxVersion = bits.readBits(1);
  if (audioMuxVersion === 1) {
    if (bits.readBits(1)) return unsupported("a later version of LATM");
    readValue(bits); // taraBufferFullness
  }
  const allStreamsSameTimeFraming = bits.readBits(1);
  const subframes = bits.readBits(6) + 1;
  const numProgram = bits.readBits(4);
  const numLayer = bits.readBits(3);
  if (numProgram > 0 || numLayer > 0) return unsupported("LATM with several programmes or layers");
  if (!allStreamsSameTimeFraming) return unsupported("LATM with frames split into chunks");

  const configBits = audioMuxVersion === 1 ? Math.min(readValue(bits), bits.bitsLeft() + 1) : undefined;
  const audio = readAudioSpecificConfig(bits, configBits);
  if ("reason" in audio) return audio;

  const frameLengthType = bits.readBits(3);
  let payloadBytes: number | undefined;
  if (frameLengthType === VARIABLE_LENGTH)
    bits.skipBits(8); // latmBufferFullness
  else if (frameLengthType === FIXED_LENGTH) payloadBytes = bits.readBits(9) + SHORTEST_FIXED_BYTES;
  else return unsupported("LATM framed for speech coding");

  if (bits.readBits(1)) skipOtherDataLength(bits, audioMuxVersion);
  if (bits.readBits(1)) bits.skipBits(8); // crcCheckSum
  return { audio, subframes, payloadBytes };
}

function skipOtherDataLength(bits: Bits, audioMuxVersion: number): void {
  if (audioMuxVersion === 1) readValue(bits);
  // Each byte of the length follows a flag that says whether another comes.
  else while (bits.readBits(1 + 8) >> 8);
}
