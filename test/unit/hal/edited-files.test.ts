// Each kind of file that people edit, through its own reader. Channel lists are in `test/unit/channels`.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DOCUMENTS } from "../../../app/api/documents.ts";
import { loadSettings } from "../../../app/settings.ts";
import { parseOptions } from "../../../boards/linux/options.ts";
import { examine } from "../../../firmware/runtime/storage/examine.ts";
import { withProperNames } from "../../../firmware/runtime/storage/field-names.ts";
import { FolderStorage } from "../../../hal/file/storage.ts";
import { parseKeyMap } from "../../../hal/linux/input/key-map.ts";
import { parseMetadata } from "../../../hal/sdr/sigmf-metadata.ts";
import { SAVED_FORMS } from "../../support/saved-text.ts";
import { scratchFolder } from "../../support/scratch.ts";

const folder = scratchFolder()("設定 100% #1");
mkdirSync(folder);

const inKeys = (change: (key: string) => string) => (text: string) => Buffer.from(text.replace(/"[\w:]+":/g, change));
const JSON_FORMS = [
  ...SAVED_FORMS,
  ["names in capitals", inKeys((key) => key.toUpperCase())],
  ["names in lower case", inKeys((key) => key.toLowerCase())],
  ["True", (text: string) => Buffer.from(text.replaceAll("true", "True"))],
  ["a comment and trailing commas", (text: string) => Buffer.from(`// mine\n${text.replace(/\n\s*[}\]]/g, ",$&")}`)],
] as typeof SAVED_FORMS;

async function stored(name: string, bytes: Uint8Array) {
  writeFileSync(`${folder}/${name}.json`, bytes);
  const found = await examine(new FolderStorage(folder), name, DOCUMENTS[name]);
  return found.state === "sound" ? found.text : expect.fail(JSON.stringify(found));
}

const programme = { channel: 1, eventId: 7, title: "ニュース", start: 60, end: 120 };
const tuning = { system: "dvb-c", frequencyHz: 346e6, bandwidthHz: 8e6, parameters: { SYMBOL_RATE: "6900000" } };
const SAMPLES = {
  settings: { version: 2, aspectMode: "pan-scan", setUp: true, channel: { multiplex: tuning, serviceId: 3 } },
  channels: {
    version: 1,
    channels: [{ id: 1, name: "総合", serviceId: 3, locked: true, tuning, extras: { VIDEO_PID: "101" } }],
  },
  reminders: { version: 1, reminders: [programme] },
  timers: { version: 1, nextId: 2, timers: [{ id: 1, ...programme, minimumAge: 12 }], positions: [["News", 5]] },
  alerts: { version: 1, alerts: [{ kind: "earthquake", areas: ["Iwate"], epicentre: { latitude: 38.1 } }] },
};

describe.each(JSON_FORMS)("JSON with %s", (_, save) => {
  it.each(Object.entries(SAMPLES))("gives the same %s", async (name, sample) => {
    expect(JSON.parse(await stored(name, save(JSON.stringify(sample, undefined, 2))))).toEqual(sample);
  });

  it("gives the same SigMF metadata", async () => {
    const global = { "core:datatype": "cu8", "core:sample_rate": 2048000, "core:dataset": "録画 1.bin" };
    expect(await parseMetadata("a", save(JSON.stringify({ global }, undefined, 2)))).toMatchObject({
      datatype: "cu8",
      rateHz: 2048000,
      dataset: "録画 1.bin",
    });
  });
});

it("takes the choices of settings in any letter case", async () => {
  const text = '{"Version": 2, "Language": "JA", "AspectMode": "Pan-Scan", "Country": "jp", "Home": "TOKYO"}';
  expect(loadSettings(await stored("settings", Buffer.from(text)))).toMatchObject({
    language: "ja",
    aspectMode: "pan-scan",
    country: "JP",
    home: "Tokyo",
  });
});

it("knows the letter case of every setting, and of every field in the manual", () => {
  const documented = readFileSync("docs/storage.md", "utf8").match(/(?<=`)[a-z]+[A-Z][A-Za-z]*(?=`)/g);
  const names = [...new Set([...Object.keys(loadSettings(undefined)), ...documented])];
  const shouted = Object.fromEntries(names.map((name) => [name.toUpperCase(), 0]));
  expect(Object.keys(withProperNames(shouted))).toEqual(names);
});

describe.each(SAVED_FORMS)("lines in %s", (_, save) => {
  it("give the same key map", () => {
    const { codes, scans } = parseKeyMap(save("# リモコン\nkey_f5 = Guide\nSCAN 0x1E25 = OK\n"));
    expect([codes.get(63), scans.get(0x1e25)]).toEqual(["guide", "ok"]);
  });

  it("give the same rooftop.txt", () => {
    expect(parseOptions(save("# 設定\nSource = /data/録画 1.m2t  # note\nSIZE = 1280X720\n"), expect.fail)).toEqual({
      sources: ["/data/録画 1.m2t"],
      size: { width: 1280, height: 720 },
    });
  });
});
