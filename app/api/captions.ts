/** One set of captions or subtitles that a service offers. A list of them starts with the one a viewer would want. */
export interface CaptionTrackInfo {
  /** Such as "cc1", "service1", "dvb1", "teletext888", "arib1" or "superimpose1". */
  readonly id: string;
  /** ISO 639-2 in lower case, if the broadcast says. */
  readonly language: string | undefined;
  readonly hardOfHearing: boolean;
  /** It has had something to show. */
  readonly seen: boolean;
}
