import { expect, it } from "vitest";
import { switchOn } from "../../support/test-app.ts";

function shown(changes: object, levels: object) {
  const tv = switchOn();
  const tuner = { name: "Sony CXD2880", frequencyHz: 506e6, overflows: 0, ...levels };
  const signal = {
    standard: "dvb-t2",
    locked: true,
    uncorrectable: 0,
    frequencyOffset: 0,
    layers: [],
    tuner,
    ...changes,
  };
  tv.send({ type: "signal", signal });
  tv.press("menu");
  tv.choose("Signal");
  return tv.words();
}

it("shows a hardware tuner's figures, and no charts that it cannot fill", () => {
  const words = shown({ mer: 27.25, berAfterViterbi: 2e-5 }, { strengthDbm: -48.2 });
  expect(words).toEqual(expect.arrayContaining(["C/N 27.3 dB", "Good", "2.0e-5", "Sony CXD2880", "−48 dBm"]));
  expect(words.join()).toMatch(/DVB-T2.*506\.000 MHz/);
  expect(words.join()).not.toMatch(/Echoes|Constellation|Frequency offset/);
});

it("shows a driver's own scales as percentages, and the level even without a lock", () => {
  expect(shown({}, { quality: 0.3, strength: 0.8 })).toEqual(expect.arrayContaining(["C/N 30%", "Fair", "80%"]));
  expect(shown({ locked: false }, { strength: 0.1 })).toEqual(expect.arrayContaining(["No signal", "10%"]));
});

it("calls a signal poor only if packets are lost", () => {
  expect(shown({ mer: 9 }, {})).toContain("Fair");
  expect(shown({ mer: 30, uncorrectable: 2 }, {})).toContain("Poor");
});
