import { CLASSIC_REPERTOIRE, HD_REPERTOIRE, WIDE_REPERTOIRE, type Repertoire } from "./guide/programmes.ts";

export const TRANSPORT_STREAM_ID = 1;

/** Each clip is this long, which is a whole number of frames at 25 and 30 Hz and in all three audio codecs. */
export const CLIP_SECONDS = 4.8;

export interface StationService {
  /** It is also the number that a viewer types. */
  readonly serviceId: number;
  readonly name: string;
  /** `clips/NAME.m2t`, made by `npm run station-clips`. */
  readonly clip: string;
  readonly audioStreamType: number;
  readonly repertoire: Repertoire;
}

export const STATION_SERVICES = [
  { serviceId: 1, name: "Rooftop HD", clip: "hd", audioStreamType: 0x81, repertoire: HD_REPERTOIRE },
  { serviceId: 2, name: "Rooftop Wide", clip: "wide", audioStreamType: 0x03, repertoire: WIDE_REPERTOIRE },
  { serviceId: 3, name: "Rooftop Classic", clip: "classic", audioStreamType: 0x0f, repertoire: CLASSIC_REPERTOIRE },
] as const satisfies readonly StationService[];

/** Where a clip keeps its two streams. */
export const CLIP_PIDS = { video: 0x100, audio: 0x101 } as const;
