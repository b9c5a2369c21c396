// The descriptors that say what a sound stream is for, written out by hand.
import { ascii, descriptor } from "./si.ts";

export const iso639 = (...entries: [code: string, audioType: number][]) =>
  descriptor(0x0a, ...entries.flatMap(([code, audioType]) => [...ascii(code), audioType]));

/** A/52 annex A. `link` is the mainid of a main service, or the asvcflags of an associated one. */
export function atscAc3(bsmod: number, { full = bsmod < 2, channels = full ? 2 : 1, link = 0, language = "eng" } = {}) {
  const linkByte = bsmod < 2 ? (link << 5) | 0x0f : link;
  return descriptor(
    0x81,
    0x08,
    0x38,
    (bsmod << 5) | (channels << 1) | Number(full),
    0xff,
    linkByte,
    1,
    0xbf,
    ...ascii(language),
  );
}

/** EN 300 468 clause 6.4.11. */
export const supplementary = (complete: boolean, editorial: number, language = "") =>
  descriptor(0x7f, 6, (complete ? 0x82 : 2) | (editorial << 2) | Number(language !== ""), ...ascii(language));

export const componentTag = (tag: number) => descriptor(0x52, tag);

/** ARIB STD-B10's audio component descriptor. */
export const audioComponent = (tag: number, componentType: number, ...languages: string[]) =>
  descriptor(
    0xc4,
    0xf2,
    componentType,
    tag,
    0x0f,
    0xff,
    languages.length > 1 ? 0xef : 0x6f,
    ...ascii(languages.join("")),
  );

/** The PES_private_data of TS 101 154 annex E. */
export const adDescriptor = (fade: number, pan: number) => [0xf8, ...ascii("DTGAD1"), fade, pan];
