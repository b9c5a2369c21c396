// The expected values are those of the corpus's README.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { rooftop } from "../support/cli.ts";
import { corpusPath, sharedPath } from "../support/corpus.ts";
import { CORPUS_EVENTS } from "../support/corpus-events.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();

function json(command: string, path: string, ...options: string[]) {
  const { status, stdout } = rooftop([command, path, "--json", ...options]);
  expect(status).toBe(0);
  return JSON.parse(stdout);
}

const brief = (services) => services.map(({ serviceId, number, name }) => [serviceId, number, name]);

// prettier-ignore
const SERVICES = [
  ["dvb-uk-bbcnews.m2t", 1, [[4352, null, "BBC NEWS"]]],
  ["dvb-fr-r4-si.m2t", 5, [[1045, "5", "France 5"], [1025, "6", "M6"], [1031, "7", "Arte"], [1026, "9", "W9"], [1046, "22", "6ter"]]],
  ["dvb-fr-r6-si.m2t", 5, [[1537, "1", "TF1"], [1545, "8", "LCP"], [1542, "10", "TMC"], [1544, "11", "TFX"], [1546, "15", "LCI"]]],
  ["dvb-fr-france2-hd.m2t", 1, [[257, null, "France 2"]]],
  ["dvb-fr-teletext.m2t", 1, [[4006, null, null]]],
  ["dvb-fr-canalplus-scrambled.m2t", 1, [[8803, null, "CANAL+ CINEMA"]]],
  ["dvb-it-mediaset-si.m2t", 20, [[1, null, "Italia 1"], [2, null, "Canale 5"], [3, null, "Rete 4"]]],
  ["dvb-ru-multiplex.m2t", 20, [[2004, null, "ТНВ-Планета"], [2005, null, "ТРО"], [2006, null, "Липецкое время"]]],
  ["atsc-720p-ac3.m2t", 1, [[1, null, "Service01"]]],
  ["atsc-wnet-psip.m2t", 3, [[3, "13.1", "WNET-HD"], [4, "13.2", "KIDS"], [5, "13.3", "V-Me"]]],
  ["atsc-rrt.m2t", 0, []],
  ["isdb-jp-nhk-akita.sec", 4, [[18432, "011", "NHK総合1・秋田"], [18433, "012", "NHK総合2・秋田"], [18816, "611", "NHK携帯G・秋田"], [65520, null, null]]],
  ["isdb-jp-nhk-sit.m2t", 1, [[57344, "011", "NHK総合1・熊本"]]],
  ["isdb-uy-oneseg.m2t", 4, [[32960, "5.1", "TNU-HD1"], [32961, "5.2", "TNU-SD1"], [32962, "5.3", "TNU-SD2"], [32984, "5.31", "TNU-1SEG"]]],
  ["isdb-oneseg-mtv.m2t", 3, [[272, null, "La 1"], [273, null, "La 2"], [529, null, "MTV 1Seg"]]],
  ["isdb-bts-204.m2t", 2, [[23608, null, null], [23584, null, null]]],
] as const;

describe("scan", () => {
  it.each(SERVICES)("names and numbers the services of %s", (file, count, first) => {
    const { services } = json("scan", corpusPath(file));
    expect(services).toHaveLength(count);
    expect(brief(services).slice(0, first.length)).toEqual(first);
  });

  it("tells radio from television, and scrambled from clear", () => {
    const { services } = json("scan", corpusPath("dvb-it-mediaset-si.m2t"));
    const radio = services.filter(({ type }) => type === "radio").map(({ serviceId }) => serviceId);
    expect(radio).toEqual([101, 102, 103, 104, 105]);
    expect(json("scan", corpusPath("dvb-fr-canalplus-scrambled.m2t")).services[0].scrambled).toBe(true);
    expect(json("scan", corpusPath("dvb-uk-bbcnews.m2t")).services).toMatchObject([
      { scrambled: false, type: "tv", transportStreamId: 4164, originalNetworkId: 9018 },
    ]);
  });

  it("reads a name in plain ASCII off a Japanese network's signal", () => {
    const { services } = json("scan", sharedPath("iq/isdbt-mode3.sigmf-meta"));
    expect(services[0]).toMatchObject({ name: "ISDB-T test", standard: "isdb" });
  });

  it("takes a folder, skipping what is no recording and listing a service once", () => {
    const files = ["atsc-wnet-psip.m2t", "atsc-wnet-psip.m2t", "isdb-jp-nhk-sit.m2t", "audio/aac-adts-music.aac"];
    files.forEach((file, index) => copyFileSync(corpusPath(file), scratch(String(index))));
    writeFileSync(scratch("notes.txt"), "From the roof.");
    expect(json("scan", scratch("")).services.map(({ number }) => number)).toEqual(["011", "13.1", "13.2", "13.3"]);
  });

  it("takes sections on standard input", () => {
    const { stdout } = rooftop(["scan", "-"], readFileSync(corpusPath("isdb-jp-nhk-akita.sec")));
    expect(stdout).toMatch(/011 .* NHK総合1・秋田/);
  });
});

describe("guide", () => {
  it.each(CORPUS_EVENTS)("gives the titles and times of %s", (file, expected) => {
    const { events } = json("guide", corpusPath(file));
    for (const [serviceId, start, title, minutes] of expected) {
      const found = events.filter((event) => event.serviceId === serviceId && event.start.startsWith(start));
      expect(found).toMatchObject([{ title }]);
      if (minutes) expect(Math.floor(found[0].duration / 60)).toBe(minutes);
    }
  });

  it("lists the events of other multiplexes too", () => {
    const { events } = json("guide", corpusPath("dvb-fr-r4-si.m2t"));
    expect(new Set(events.map(({ serviceId }) => serviceId)).size).toBe(5 + 26);
  });

  it("writes XMLTV", () => {
    const { stdout } = rooftop(["guide", corpusPath("atsc-wnet-psip.m2t"), "--xmltv"]);
    expect(stdout).toMatch(/<programme start="20170215120000 \+0000"[^>]*>\s*<title[^>]*>Sesame Street</);
  });
});

describe("inspect", () => {
  it.each([
    ["dvb-uk-bbcnews.m2t", "2020-12-14T11:16:40Z"],
    ["dvb-fr-r4-si.m2t", "2019-01-22T12:52:09Z"],
    ["dvb-it-mediaset-si.m2t", "2018-02-13T12:35:0"],
    ["dvb-time-2038.m2t", "2038-04-23T00:02:00Z"],
    ["atsc-wnet-psip.m2t", "2017-02-15T12:37:07Z"],
  ])("gives the last clock of %s", (file, clock) => {
    expect(json("inspect", corpusPath(file)).clock).toContain(clock);
  });

  it.each([
    ["isdb-jp-nhk-akita.sec", ['"remoteControlKeyId":1,"tsName":"ＮＨＫ総合・秋田"']],
    ["isdb-uy-oneseg.m2t", ["networkId 1030", '"networkName":"TNU"', '"frequenciesHz":[569142857]']],
    ["dvb-it-mediaset-si.m2t", ["networkId 272", '"networkName":"Mediaset"']],
    ["dvb-fr-r4-si.m2t", ['"offsetMinutes":60']],
    ["atsc-rrt.m2t", ["U.S. (50 states + possessions)", "Entire Audience", "MPAA"]],
  ])("prints the tables of %s", (file, texts) => {
    const { stdout } = rooftop(["inspect", corpusPath(file)]);
    for (const text of texts) expect(stdout).toContain(text);
  });
});
