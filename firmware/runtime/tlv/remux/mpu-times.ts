// When each access unit of an MPU is decoded and presented, ARIB STD-B60 sections 7.4.3.5 and 7.4.3.35.
import { MPU_EXTENDED_TIMESTAMP, MPU_TIMESTAMP, type MpuOffsets } from "../../../signalling/mmt/descriptors.ts";
import type { Asset } from "../../../signalling/mmt/package-tables.ts";
import { findDescriptors } from "../../../signalling/mpeg/descriptors.ts";
import { TICKS_PER_SECOND } from "../../reception/timestamps.ts";

/** An MP table tells of a few MPUs, each about half a second long. */
const MOST_MPUS = 256;

interface Times {
  readonly pts: number;
  readonly dts: number;
}

function remember<Value>(map: Map<number, Value>, key: number, value: Value): void {
  map.delete(key);
  map.set(key, value);
  const [oldest = key] = map.keys();
  if (map.size > MOST_MPUS) map.delete(oldest);
}

/** The times that the MP tables have given for one asset, in NTP seconds. */
export class MpuTimes {
  private readonly starts = new Map<number, number>();
  private readonly offsets = new Map<number, MpuOffsets & { readonly timescale: number }>();

  learn(asset: Asset): void {
    for (const { mpus } of findDescriptors(asset.descriptors, MPU_TIMESTAMP)) {
      for (const mpu of mpus) remember(this.starts, mpu.mpuSequenceNumber, mpu.presentationTime);
    }
    for (const extended of findDescriptors(asset.descriptors, MPU_EXTENDED_TIMESTAMP)) {
      const timescale = extended.timescale ?? asset.timescale ?? TICKS_PER_SECOND;
      if (timescale === 0) continue;
      for (const mpu of extended.mpus) remember(this.offsets, mpu.mpuSequenceNumber, { ...mpu, timescale });
    }
  }

  /** `index` counts in the order of decoding. With no extended descriptor, only the first access unit has a time. */
  of(mpuSequenceNumber: number, index: number): Times | undefined {
    const start = this.starts.get(mpuSequenceNumber);
    const offsets = this.offsets.get(mpuSequenceNumber);
    if (start === undefined) return undefined;
    if (!offsets) return index === 0 ? { pts: start, dts: start } : undefined;

    const { accessUnits, decodingTimeOffset, timescale } = offsets;
    // Where the descriptor gives no steps, the access units share the time up to the next MPU evenly.
    const next = this.starts.get((mpuSequenceNumber + 1) >>> 0) ?? NaN;
    const evenStep = next > start ? ((next - start) * timescale) / accessUnits.length : NaN;
    const elapsed = accessUnits.slice(0, index).reduce((ticks, { ptsOffset }) => ticks + (ptsOffset ?? evenStep), 0);
    const unit = accessUnits[index];
    if (!unit || Number.isNaN(elapsed)) return undefined;
    const dts = start + (elapsed - decodingTimeOffset) / timescale;
    return { pts: dts + unit.dtsPtsOffset / timescale, dts };
  }
}
