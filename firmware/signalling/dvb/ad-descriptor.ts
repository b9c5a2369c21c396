// The AD_descriptor of TS 101 154 annex E, which rides in the PES_private_data of an audio description.
import { BitReader } from "../bit-reader.ts";
import { readCode } from "../mpeg/descriptors.ts";

const PES_START_CODE = 1;
const AD_TEXT_TAG = "DTGAD";
/** The sizes of the ESCR, ES_rate, trick mode, copy info and CRC, in the order of their flags. */
const OPTIONAL_FIELD_BITS = [48, 24, 8, 8, 16];
const TIMESTAMP_BITS = 40;

export interface AdDescriptor {
  /** How far the main sound is turned down, in steps of 0.3 dB. 255 silences it. */
  readonly fade: number;
  /** Where the describer is, in 256ths of a turn clockwise from the front. */
  readonly pan: number;
}

function readTimestamp(header: BitReader): number {
  const [high, middle, low] = [header.skip(4).bits(3), header.skip(1).bits(15), header.skip(1).bits(15)];
  header.skip(1);
  return (high * 2 ** 15 + middle) * 2 ** 15 + low;
}

/** Reads the start of a PES packet (ISO/IEC 13818-1 clause 2.4.3.6). Undefined unless it has a PTS and the descriptor. */
export function parseAdDescriptor(pes: Uint8Array): (AdDescriptor & { readonly pts90k: number }) | undefined {
  const packet = new BitReader(pes);
  if (packet.bits(24) !== PES_START_CODE) return undefined;
  const [hasPts, hasDts] = [packet.skip(8 + 16 + 8).flag(), packet.flag()];
  const optionalBits = OPTIONAL_FIELD_BITS.reduce((sum, bits) => sum + (packet.flag() ? bits : 0), 0);
  if (!packet.flag() || !hasPts) return undefined;
  return packet.block(8, (header) => {
    const pts90k = readTimestamp(header);
    const hasPrivateData = header.skip((hasDts ? TIMESTAMP_BITS : 0) + optionalBits).flag();
    if (!hasPrivateData || readCode(header.skip(7 + 8), AD_TEXT_TAG.length) !== AD_TEXT_TAG) return undefined;
    const fields = { pts90k, fade: header.skip(8).bits(8), pan: header.bits(8) };
    return header.overrun ? undefined : fields;
  });
}
