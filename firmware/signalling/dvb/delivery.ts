// Delivery system descriptors, EN 300 468 clause 6.2.13. A reserved value is read as undefined.
import type { BitReader } from "../bit-reader.ts";
import type { DescriptorType } from "../mpeg/descriptors.ts";
import { readBcd } from "./time.ts";

export const GUARD_INTERVALS = ["1/32", "1/16", "1/8", "1/4"];
const CODE_RATES = ["1/2", "2/3", "3/4", "5/6", "7/8"];
const INNER_FEC = [undefined, ...CODE_RATES, "8/9", "3/5", "4/5", "9/10"];

export interface SatellitePosition {
  readonly frequencyHz: number;
  readonly orbitalDegrees: number;
  readonly east: boolean;
  readonly polarization: string | undefined;
}

export interface Carrier {
  readonly modulation: string | undefined;
  readonly symbolRate: number;
  readonly innerFec: string | undefined;
}

/** The fields that ARIB's descriptor shares. */
export function readSatellitePosition(body: BitReader): SatellitePosition {
  return {
    frequencyHz: readBcd(body, 8) * 1e4,
    orbitalDegrees: readBcd(body, 4) / 10,
    east: body.flag(),
    polarization: ["horizontal", "vertical", "left", "right"][body.bits(2)],
  };
}

export const SATELLITE_DELIVERY: DescriptorType<SatellitePosition & Carrier & { system: string }> = {
  tag: 0x43,
  name: "satellite delivery system",
  parse(body) {
    const position = readSatellitePosition(body);
    const rollOff = [0.35, 0.25, 0.2][body.bits(2)];
    return {
      ...position,
      ...(body.flag() ? { system: "DVB-S2", rollOff } : { system: "DVB-S" }),
      modulation: ["auto", "QPSK", "8PSK", "16QAM"][body.bits(2)],
      symbolRate: readBcd(body, 7) * 100,
      innerFec: INNER_FEC[body.bits(4)],
    };
  },
};

export const CABLE_DELIVERY: DescriptorType<Carrier & { frequencyHz: number }> = {
  tag: 0x44,
  name: "cable delivery system",
  parse: (body) => ({
    frequencyHz: readBcd(body, 8) * 100,
    outerFec: [undefined, "none", "RS(204,188)"][body.skip(12).bits(4)],
    modulation: [undefined, "16QAM", "32QAM", "64QAM", "128QAM", "256QAM"][body.bits(8)],
    symbolRate: readBcd(body, 7) * 100,
    innerFec: INNER_FEC[body.bits(4)],
  }),
};

export const TERRESTRIAL_DELIVERY: DescriptorType<{ frequencyHz: number; bandwidthMhz: number | undefined }> = {
  tag: 0x5a,
  name: "terrestrial delivery system",
  parse: (body) => ({
    frequencyHz: body.bits(32) * 10,
    bandwidthMhz: [8, 7, 6, 5][body.bits(3)],
    highPriority: body.flag(),
    constellation: ["QPSK", "16QAM", "64QAM"][body.skip(4).bits(2)],
    hierarchy: body.bits(3),
    codeRateHp: CODE_RATES[body.bits(3)],
    codeRateLp: CODE_RATES[body.bits(3)],
    guardInterval: GUARD_INTERVALS[body.bits(2)],
    transmissionMode: ["2k", "8k", "4k"][body.bits(2)],
    otherFrequencies: body.flag(),
  }),
};

export const S2_SATELLITE_DELIVERY: DescriptorType<{ inputStreamId: number | undefined }> = {
  tag: 0x79,
  name: "S2 satellite delivery system",
  parse(body) {
    const [hasSequence, multipleStreams] = [body.flag(), body.flag()];
    body.skip(6);
    return {
      scramblingSequenceIndex: hasSequence ? body.skip(6).bits(18) : undefined,
      inputStreamId: multipleStreams ? body.bits(8) : undefined,
    };
  },
};

export interface T2Delivery {
  readonly plpId: number;
  readonly t2SystemId: number;
  /** This and what follows are left out where another descriptor of the same system has them. */
  readonly bandwidthMhz?: number | undefined;
  readonly cells?: readonly { readonly cellId: number; readonly frequenciesHz: readonly number[] }[];
}

/** Clause 6.4.6.3. */
export const T2_DELIVERY: DescriptorType<T2Delivery> = {
  tag: 0x7f,
  extensionTag: 0x04,
  name: "T2 delivery system",
  parse(body) {
    const ids = { plpId: body.skip(8).bits(8), t2SystemId: body.bits(16) };
    if (body.bitsLeft === 0) return ids;
    const signal = {
      diversity: ["SISO", "MISO"][body.bits(2)],
      bandwidthMhz: [8, 7, 6, 5, 10, 1.712][body.bits(4)],
      guardInterval: [...GUARD_INTERVALS, "1/128", "19/128", "19/256"][body.skip(2).bits(3)],
      transmissionMode: ["2k", "8k", "4k", "1k", "16k", "32k"][body.bits(3)],
      otherFrequencies: body.flag(),
      timeFrequencySlicing: body.flag(),
    };
    const cells = body.untilEnd(() => ({
      cellId: body.bits(16),
      frequenciesHz: signal.timeFrequencySlicing
        ? body.block(8, (loop) => loop.untilEnd(() => loop.bits(32) * 10))
        : [body.bits(32) * 10],
      subcells: body.block(8, (loop) =>
        loop.untilEnd(() => ({ cellIdExtension: loop.bits(8), transposerFrequencyHz: loop.bits(32) * 10 })),
      ),
    }));
    return { ...ids, ...signal, cells };
  },
};

function readS2xChannel(body: BitReader): object {
  const position = readSatellitePosition(body);
  const multipleStreams = body.flag();
  return {
    ...position,
    rollOff: [0.35, 0.25, 0.2, undefined, 0.15, 0.1, 0.05][body.skip(1).bits(3)],
    symbolRate: readBcd(body.skip(4), 7) * 100,
    inputStreamId: multipleStreams ? body.bits(8) : undefined,
  };
}

/** Clause 6.4.6.5. */
export const S2X_SATELLITE_DELIVERY: DescriptorType<object> = {
  tag: 0x7f,
  extensionTag: 0x17,
  name: "S2X satellite delivery system",
  parse(body) {
    const receiverProfiles = body.skip(8).bits(5);
    const mode = [undefined, "S2X", "time slicing", "channel bonding"][body.skip(3).bits(2)];
    const hasSequence = body.flag();
    return {
      receiverProfiles,
      mode,
      tsGsMode: body.skip(3).bits(2),
      scramblingSequenceIndex: hasSequence ? body.skip(6).bits(18) : undefined,
      ...readS2xChannel(body),
      timesliceNumber: mode === "time slicing" ? body.bits(8) : undefined,
      bonded:
        mode === "channel bonding"
          ? Array.from({ length: body.skip(7).bits(1) + 1 }, () => readS2xChannel(body))
          : undefined,
    };
  },
};
