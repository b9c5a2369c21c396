import type { TunerReport, TunerStatus } from "../../ports/signal.ts";
import type { Device } from "../system-calls.ts";
import * as dvb from "../uapi/dvb.ts";
import { INT, SHORT } from "../uapi/struct.ts";
import { getProperties, type Answer } from "./properties.ts";

const STATISTICS = [
  dvb.DTV_STAT_SIGNAL_STRENGTH,
  dvb.DTV_STAT_CNR,
  dvb.DTV_STAT_PRE_ERROR_BIT_COUNT,
  dvb.DTV_STAT_PRE_TOTAL_BIT_COUNT,
  dvb.DTV_STAT_POST_ERROR_BIT_COUNT,
  dvb.DTV_STAT_POST_TOTAL_BIT_COUNT,
  dvb.DTV_STAT_ERROR_BLOCK_COUNT,
];
const STEPS_PER_DB = 1000;
const RELATIVE_FULL_SCALE = 0xffff;

/** The `FE_HAS_` flags. */
export async function readStatus(frontend: Device): Promise<number> {
  const status = INT.create();
  await frontend.ioctl(dvb.FE_READ_STATUS, status);
  return status.get("value");
}

/** Turns the statistics of one tuning, whose counters only grow, into reports on the time between readings. */
export class Meter {
  private last = new Map<number, Answer>();
  private readonly rates = new Map<number, number>();
  private locked = true;
  private lockLosses = 0;

  constructor(
    private readonly frontend: Device,
    private readonly standard: TunerReport["standard"],
    private readonly tuner: Pick<TunerStatus, "name" | "frequencyHz">,
  ) {}

  /** Rejects only if the status cannot be read: many drivers have no statistics. */
  async read(packets: number, overflows: number): Promise<TunerReport> {
    const locked = ((await readStatus(this.frontend)) & dvb.FE_HAS_LOCK) !== 0;
    if (this.locked && !locked) this.lockLosses++;
    this.locked = locked;
    const before = this.last;
    const now = (this.last = await getProperties(this.frontend, STATISTICS).catch(() => new Map<number, Answer>()));

    const figure = (command: number, scale: number, unit = 1, answers = now): number | undefined => {
      const answer = answers.get(command);
      const given = answer && answer.get("u.st.len") > 0 && answer.get("u.st.stat[0].scale") === scale;
      return given ? answer.get("u.st.stat[0].svalue") / unit : undefined;
    };
    const growth = (command: number): number =>
      Math.max(
        0,
        (figure(command, dvb.FE_SCALE_COUNTER) ?? 0) - (figure(command, dvb.FE_SCALE_COUNTER, 1, before) ?? Infinity),
      );
    // A driver may bring its counters up to date less often than they are read.
    const rate = (errors: number, total: number): number | undefined => {
      if (growth(total) > 0) this.rates.set(errors, growth(errors) / growth(total));
      return this.rates.get(errors);
    };
    const strengthDbm = figure(dvb.DTV_STAT_SIGNAL_STRENGTH, dvb.FE_SCALE_DECIBEL, STEPS_PER_DB);
    const strength =
      figure(dvb.DTV_STAT_SIGNAL_STRENGTH, dvb.FE_SCALE_RELATIVE, RELATIVE_FULL_SCALE) ??
      (strengthDbm === undefined ? await this.oldStrength() : undefined);
    const quality = figure(dvb.DTV_STAT_CNR, dvb.FE_SCALE_RELATIVE, RELATIVE_FULL_SCALE);
    return {
      standard: this.standard,
      locked,
      lockLosses: this.lockLosses,
      mer: figure(dvb.DTV_STAT_CNR, dvb.FE_SCALE_DECIBEL, STEPS_PER_DB),
      berBeforeViterbi: rate(dvb.DTV_STAT_PRE_ERROR_BIT_COUNT, dvb.DTV_STAT_PRE_TOTAL_BIT_COUNT),
      berAfterViterbi: rate(dvb.DTV_STAT_POST_ERROR_BIT_COUNT, dvb.DTV_STAT_POST_TOTAL_BIT_COUNT),
      packets,
      uncorrectable: growth(dvb.DTV_STAT_ERROR_BLOCK_COUNT),
      frequencyOffset: 0,
      layers: [],
      tuner: { ...this.tuner, strengthDbm, strength, quality, overflows },
    };
  }

  /** From version 3 of the API, which is all that some drivers have. */
  private async oldStrength(): Promise<number | undefined> {
    const strength = SHORT.create();
    await this.frontend.ioctl(dvb.FE_READ_SIGNAL_STRENGTH, strength).catch(() => undefined);
    return strength.get("value") / RELATIVE_FULL_SCALE || undefined;
  }
}
