// From a tuning to the settings that are worth trying, in order.
import type { DeliverySystem, Tuning } from "../../ports/tuner.ts";
import * as dvb from "../uapi/dvb.ts";
import type { Setting } from "./properties.ts";

export const SYSTEM_CODES = new Map<DeliverySystem, number>([
  ["isdb-t", dvb.SYS_ISDBT],
  ["atsc", dvb.SYS_ATSC],
  ["dvb-t", dvb.SYS_DVBT],
  ["dvb-t2", dvb.SYS_DVBT2],
  ["dvb-c", dvb.SYS_DVBC_ANNEX_A],
  ["qam-b", dvb.SYS_DVBC_ANNEX_B],
]);

/** As channel lists spell them. */
export const MODULATIONS = new Map([
  ["QAM/16", dvb.QAM_16],
  ["QAM/32", dvb.QAM_32],
  ["QAM/64", dvb.QAM_64],
  ["QAM/128", dvb.QAM_128],
  ["QAM/256", dvb.QAM_256],
]);

export interface Attempt {
  readonly system: DeliverySystem;
  readonly settings: readonly Setting[];
}

export interface Abilities {
  readonly systems: readonly DeliverySystem[];
  readonly findsQam: boolean;
}

const USUAL_SYMBOL_RATES = [6_900_000, 6_875_000];
const USUAL_QAM = [dvb.QAM_256, dvb.QAM_64];
/** Below this, Europe's and Australia's channels are 7 MHz wide. */
const UHF_HZ = 300e6;
const ALL_ISDB_LAYERS = 0b111;
const ANY_STREAM = 0xffffffff;

function variants(system: DeliverySystem, tuning: Tuning, findsQam: boolean): Setting[][] {
  const { frequencyHz, bandwidthHz, parameters = {} } = tuning;
  const modulation = MODULATIONS.get(parameters.MODULATION ?? "");
  const ofdm: Setting[] = [
    [dvb.DTV_TRANSMISSION_MODE, dvb.TRANSMISSION_MODE_AUTO],
    [dvb.DTV_GUARD_INTERVAL, dvb.GUARD_INTERVAL_AUTO],
  ];
  switch (system) {
    case "isdb-t":
      // Clearing has left each layer's coding to be read from the TMCC.
      return [
        [
          ...ofdm,
          [dvb.DTV_BANDWIDTH_HZ, bandwidthHz ?? 6e6],
          [dvb.DTV_ISDBT_PARTIAL_RECEPTION, 0],
          [dvb.DTV_ISDBT_SOUND_BROADCASTING, 0],
          [dvb.DTV_ISDBT_LAYER_ENABLED, ALL_ISDB_LAYERS],
        ],
      ];
    case "atsc":
      return [[[dvb.DTV_MODULATION, dvb.VSB_8]]];
    case "qam-b":
      // Drivers of this system claim to find the modulation, and most then refuse to.
      return (modulation ? [modulation] : USUAL_QAM).map((qam) => [[dvb.DTV_MODULATION, qam]]);
    case "dvb-c": {
      const rate = Number(parameters.SYMBOL_RATE);
      const modulations = modulation ? [modulation] : findsQam ? [dvb.QAM_AUTO] : USUAL_QAM;
      return (rate > 0 ? [rate] : USUAL_SYMBOL_RATES).flatMap((symbolRate) =>
        modulations.map((qam): Setting[] => [
          [dvb.DTV_SYMBOL_RATE, symbolRate],
          [dvb.DTV_MODULATION, qam],
          [dvb.DTV_INNER_FEC, dvb.FEC_AUTO],
        ]),
      );
    }
    default: {
      const pipe = Number(parameters.STREAM_ID ?? NaN);
      return [
        [
          ...ofdm,
          [dvb.DTV_BANDWIDTH_HZ, bandwidthHz ?? (frequencyHz < UHF_HZ ? 7e6 : 8e6)],
          [dvb.DTV_MODULATION, dvb.QAM_AUTO],
          [dvb.DTV_CODE_RATE_HP, dvb.FEC_AUTO],
          [dvb.DTV_CODE_RATE_LP, dvb.FEC_AUTO],
          [dvb.DTV_HIERARCHY, dvb.HIERARCHY_AUTO],
          [dvb.DTV_STREAM_ID, system === "dvb-t2" && Number.isInteger(pipe) ? pipe : ANY_STREAM],
        ],
      ];
    }
  }
}

/** None if the front end does not receive the system. A channel said to be DVB-T may have become DVB-T2. */
export function attemptsFor(tuning: Tuning, { systems, findsQam }: Abilities): Attempt[] {
  const wanted: DeliverySystem[] = tuning.system === "dvb-t" ? ["dvb-t", "dvb-t2"] : [tuning.system];
  const amplifier: Setting[] = tuning.parameters?.LNA ? [[dvb.DTV_LNA, Number(tuning.parameters.LNA)]] : [];
  return wanted
    .filter((system) => systems.includes(system))
    .flatMap((system) =>
      variants(system, tuning, findsQam).map((settings): Attempt => ({
        system,
        settings: [
          [dvb.DTV_DELIVERY_SYSTEM, SYSTEM_CODES.get(system) ?? 0],
          [dvb.DTV_CLEAR, 0],
          [dvb.DTV_FREQUENCY, Math.round(tuning.frequencyHz)],
          [dvb.DTV_INVERSION, dvb.INVERSION_AUTO],
          ...amplifier.filter(([, value]) => value === 0 || value === 1),
          ...settings,
          [dvb.DTV_TUNE, 0],
        ],
      })),
    );
}
