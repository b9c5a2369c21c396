/** Those that can be written. They stand apart so that the options load none of the readers. */
export const LIST_FORMATS = ["dvbv5", "vdr", "m3u"] as const;
export type ListFormat = (typeof LIST_FORMATS)[number];
