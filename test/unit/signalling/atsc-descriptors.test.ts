import fc from "fast-check";
import { expect, it } from "vitest";
import { minimumAge } from "../../../firmware/signalling/atsc/content-advisory.ts";
import { ATSC_DESCRIPTORS } from "../../../firmware/signalling/atsc/descriptors.ts";
import { genreOf } from "../../../firmware/signalling/atsc/genre.ts";
import { findDescriptors } from "../../../firmware/signalling/mpeg/descriptors.ts";
import { hex, strings } from "../../support/psip.ts";

const read = (tag: number, body: Iterable<number>) =>
  findDescriptors(
    [{ tag, body: Uint8Array.from(body) }],
    ATSC_DESCRIPTORS.find((type) => type.tag === tag),
  )[0];

const AC3 = { sampleRateCode: 0, bsid: 8, bitRateIsLimit: true, bitRateKbps: 448, surroundMode: 2, fullService: true };

it.each([
  ["AC-3 audio in its shortest form", 0x81, "08 be 0f", { ...AC3, bsmod: 0, numChannels: 7 }],
  [
    "AC-3 dual mono with UTF-16 text",
    0x81,
    "08 be 41 09 0a 81 08 0048 0069 ff 656e67 737061",
    {
      ...AC3,
      bsmod: 2,
      numChannels: 0,
      langcod: 9,
      langcod2: 10,
      asvcFlags: 0x81,
      text: "Hi",
      language: "eng",
      language2: "spa",
    },
  ],
  [
    "E-AC-3 in its shortest form",
    0xcc,
    "88 d4",
    { mixInfoExists: true, fullService: true, audioServiceType: 2, numberOfChannels: 4 },
  ],
  [
    "E-AC-3 with a substream",
    0xcc,
    "f2 c2 b0 eb 05 92 656e67 667265",
    {
      ...{ mixInfoExists: false, fullService: true, audioServiceType: 0, numberOfChannels: 2, bsid: 16 },
      ...{ priority: 1, mainId: 3, asvc: 5, language: "eng", substreams: [{ id: 2, type: 0x92, language: "fre" }] },
    },
  ],
  [
    "line 21 and digital caption services",
    0x86,
    "e2 656e67 7f bfff 737061 c2 7fff",
    {
      services: [
        { language: "eng", digitalCc: false, line21Field: 1, easyReader: true, wideAspectRatio: false },
        { language: "spa", digitalCc: true, captionServiceNumber: 2, easyReader: false, wideAspectRatio: true },
      ],
    },
  ],
  [
    "a content advisory for two regions",
    0x87,
    "c2 01 02 00f4 04f1 00 02 01 01f3 00",
    {
      regions: [
        {
          ratingRegion: 1,
          dimensions: [
            { dimension: 0, value: 4 },
            { dimension: 4, value: 1 },
          ],
          description: [],
        },
        { ratingRegion: 2, dimensions: [{ dimension: 1, value: 3 }], description: [] },
      ],
    },
  ],
  [
    "a time-shifted service",
    0xa2,
    "e1 fc3c f01c02",
    { services: [{ timeShiftMinutes: 60, majorChannelNumber: 7, minorChannelNumber: 2 }] },
  ],
  [
    "a video stream of still pictures",
    0x02,
    "21 44 5f",
    {
      ...{ multipleFrameRate: false, frameRateCode: 4, mpeg1Only: false, constrainedParameter: false },
      ...{ stillPicture: true, profileAndLevel: 0x44, chromaFormat: 1, frameRateExtension: false },
    },
  ],
  ["data stream alignment", 0x06, "02", { alignmentType: 2 }],
  ["a smoothing buffer for the whole 8-VSB rate", 0x10, "c0bd62 c00800", { leakRateBps: 19_392_800, sizeBytes: 2048 }],
  ["redistribution control", 0xaa, "", { information: [] }],
  ["genres", 0xab, "e2 22 34", { attributes: [0x22, 0x34] }],
  ["private information", 0xad, "47413934 0102", { formatIdentifier: "GA94", privateData: [1, 2] }],
  [
    "linked enhanced signalling",
    0xb2,
    "95",
    { linkagePreference: "preferred", txMethod: "half rate", linkedComponentTag: 5 },
  ],
  ["unlinked enhanced signalling", 0xb2, "2f", { linkagePreference: "not linked", txMethod: "quarter rate" }],
])("reads %s", (_, tag, body, fields) => {
  expect(read(tag, hex(body))).toEqual(fields);
});

it("reads the names of channels and components", () => {
  const name = [{ language: "eng", text: "Director" }];
  expect(read(0xa0, strings({ eng: "Director" }))).toEqual({ longChannelName: name });
  expect(read(0xa3, strings({ eng: "Director" }))).toEqual({ componentName: name });
});

it("refuses a descriptor that holds fewer items than it counts", () => {
  expect(read(0xa1, hex("e031 02 02e031000000"))).toBeUndefined();
});

it.each([
  ["TV-14 with violence", 1, { 0: 4, 4: 1 }, 14],
  ["TV-PG and R together", 1, { 0: 3, 7: 5 }, 17],
  ["TV-G", 1, { 0: 2 }, 0],
  ["not rated", 1, { 7: 8 }, undefined],
  ["Canadian C8+", 2, { 0: 2 }, 8],
  ["Canadian 18+", 2, { 0: 6 }, 18],
  ["16 ans+", 2, { 1: 4 }, 16],
  ["Canadian exempt", 2, { 0: 0 }, undefined],
  ["an unknown region", 5, { 0: 4 }, undefined],
])("gives the age for %s", (_, ratingRegion, rated, age) => {
  const dimensions = Object.entries(rated).map(([dimension, value]) => ({ dimension: Number(dimension), value }));
  expect(minimumAge([{ ratingRegion, dimensions, description: [] }])).toBe(age);
});

it.each([
  ["comedy, movie", [0x34, 0x22], "film"],
  ["entertainment, sitcom", [0x21, 0xa6], "drama"],
  ["education, children", [0x20, 0x88], "children"],
  ["weather", [0x7e], "news"],
  ["wrestling", [0xad], "sport"],
  ["other, repeat", [0x26, 0x6e], undefined],
])("finds the genre of %s (A/65 table 6.20)", (_, codes, genre) => {
  expect(genreOf(codes)).toBe(genre);
});

it("reads random bytes under every descriptor tag into plain JSON, or refuses them", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 255, size: "medium" }), (body) => {
      const all = { read: ATSC_DESCRIPTORS.flatMap(({ tag }) => read(tag, body) ?? []) };
      expect(JSON.parse(JSON.stringify(all))).toEqual(all);
    }),
    { numRuns: 500 },
  );
});
