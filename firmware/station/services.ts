/** Each clip is this long, which is a whole number of frames at 25 and 30 Hz and in all three audio codecs. */
export const CLIP_SECONDS = 4.8;

export interface StationService {
  readonly serviceId: number;
  readonly name: string;
  /** `clips/NAME.m2t`, made by `npm run station-clips`. */
  readonly clip: string;
  readonly audioStreamType: number;
}

export const STATION_SERVICES = [
  { serviceId: 1, name: "Rooftop HD", clip: "hd", audioStreamType: 0x81 },
  { serviceId: 2, name: "Rooftop Wide", clip: "wide", audioStreamType: 0x03 },
  { serviceId: 3, name: "Rooftop Classic", clip: "classic", audioStreamType: 0x0f },
] as const satisfies readonly StationService[];

/** Where a clip keeps its two streams. */
export const CLIP_PIDS = { video: 0x100, audio: 0x101 } as const;
