import { expect, it } from "vitest";
import { mainStreams, withoutPortSounds } from "../../../firmware/runtime/reception/main-streams.ts";

const soundOf = (...codecs: string[]) => {
  const streams = codecs.map((codec, pid) => ({ kind: "audio", codec, pid, descriptors: [], onAir: true }));
  return mainStreams(withoutPortSounds({ streams })).audio.codec;
};

it("passes over E-AC-3 when there is no decoder port, unless nothing else can be played", () => {
  expect([soundOf("eac3", "mpeg-audio"), soundOf("eac3"), soundOf("dts", "eac3")]).toEqual([
    "mpeg-audio",
    "eac3",
    "eac3",
  ]);
});
