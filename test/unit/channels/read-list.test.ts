import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeList } from "../../../firmware/cli/channels/encoding.ts";
import { parseList } from "../../../firmware/cli/channels/read-list.ts";
import { LISTS } from "../../support/channel-lists.ts";

const read = (file: string | Uint8Array, charset?: string) =>
  parseList(decodeList(Buffer.from(file), charset).lines, "/lists")?.reading;
const utf16 = (text: string) => Buffer.from(text, "utf16le");
/** Each `\xNN` stands for a byte. */
const bytes = (text: string) => Buffer.from(text, "latin1");
const hex = (digits: string) => Buffer.from(digits, "hex").toString("latin1");
const names = (file: Uint8Array, charset?: string) => read(file, charset).entries.map(({ service }) => service.name);

describe.each(Object.entries(LISTS))("a %s list", (format, listOf) => {
  const text = listOf("Süd 1", "Radio Köln");
  const lineUp = (tv: string, radio: string) => ({
    problems: [],
    entries: [
      { service: { name: tv, serviceId: 769 }, tuning: { system: "dvb-t", frequencyHz: 474e6, bandwidthHz: 8e6 } },
      { service: { name: radio, serviceId: 1026, type: "radio" }, tuning: { system: "dvb-t", frequencyHz: 522e6 } },
    ],
  });

  it.each([
    ["LF", text],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["CR", text.replaceAll("\n", "\r")],
    ["CRLF that was converted twice", text.replaceAll("\n", "\r\r\n")],
    ["no last line end", text.trimEnd()],
    ["DOS's end of file", `${text}\x1a`],
    ["a UTF-8 mark", `\ufeff${text}`],
    ["UTF-16LE and its mark", utf16(`\ufeff${text}`)],
    ["UTF-16BE and its mark", utf16(`\ufeff${text}`).swap16()],
    ["UTF-16LE and no mark", utf16(text)],
    ["UTF-16BE and no mark", utf16(text).swap16()],
    ["Latin-1", bytes(text)],
    ["comments and blank lines", `# Mine: 2024\n\n${text.replaceAll("\n", "\n\n  # note\n; note\n")}`],
    ["spaces around its lines", text.replace(/^.+$/gm, "  $& \t")],
  ])("is read with %s", (_, file) => {
    expect(read(file)).toMatchObject(lineUp("Süd 1", "Radio Köln"));
  });

  it("gives the same tuning in any letter case", () => {
    const tunings = (file: string) => read(file).entries.map(({ tuning }) => tuning);
    expect(read(text.toLowerCase())).toMatchObject(lineUp("süd 1", "radio köln"));
    expect(read(text.toUpperCase())).toMatchObject(lineUp("SÜD 1", "RADIO KÖLN"));
    expect([tunings(text.toLowerCase()), tunings(text.toUpperCase())]).toEqual([tunings(text), tunings(text)]);
  });

  // The bytes are iconv's.
  it.each([
    ["Windows-1252", "54e96ce920436f657572", "4dfa73696361", ["Télé Coeur", "Música"]],
    ["ISO 8859-2", "54565020a3f364bc", "526164696f2057726f63b36177", ["TVP Łódź", "Radio Wrocław"]],
    ["Windows-1251", "cfe5f0e2fbe920eae0ede0eb", "d0eef1f1e8ff", ["Первый канал", "Россия"]],
    ["KOI8-R", "f0c5d2d7d9ca20cbc1cec1cc", "f2cfd3d3c9d1", ["Первый канал", "Россия"]],
    ["Shift_JIS", "4e484b918d8d87", "8365838c8372938c8b9e", ["NHK総合", "テレビ東京"]],
    ["EUC-JP", "4e484bc1edb9e7", "a5c6a5eca5d3c5ecb5fe", ["NHK総合", "テレビ東京"]],
  ])("is recognised as %s", (_, tv, radio, expected) => {
    expect(names(bytes(listOf(hex(tv), hex(radio))))).toEqual(expected);
  });

  it("is read in the character set given, unless it has a byte-order mark", () => {
    expect(names(bytes(listOf("S\xfcd", "B")), "iso-8859-5")).toEqual(["Sќd", "B"]);
    expect(names(Buffer.from(`\ufeff${text}`), "iso-8859-5")).toEqual(["Süd 1", "Radio Köln"]);
  });

  it("may have a line of Latin-1 among its UTF-8", () => {
    expect(names(bytes(listOf("S\xc3\xbcd", "K\xf6ln")))).toEqual(["Süd", "Köln"]);
  });

  it("loses only the channel whose frequency is wrong, and names its line", () => {
    const { entries, problems } = read(text.replace(/522000+/, "5x2"));
    const line = { dvbv5: 18, zap: 2, vdr: 2, m3u: 7 }[format];
    expect(entries).toMatchObject([{ service: { serviceId: 769 } }]);
    expect(problems).toEqual([{ line, cause: expect.stringMatching(/"5x2" is not a frequency/i) }]);
  });

  it("gives only sound channels, whatever is typed into it", () => {
    const edits = fc.array(fc.tuple(fc.nat(text.length), fc.nat(9), fc.string({ unit: "binary-ascii" })));
    const check = fc.property(edits, (changes) => {
      const edited = changes.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), text);
      for (const { service, source, tuning } of read(edited)?.entries ?? []) {
        expect(service.serviceId).toBe(service.serviceId & 0xffff);
        expect(service.name ?? "").not.toMatch(/\p{Cc}/u);
        expect(source !== undefined || tuning.frequencyHz >= 30e6).toBe(true);
      }
    });
    fc.assert(check, { seed: 1, numRuns: 300 });
  });
});

it.each([
  [
    "dvbv5, ISDB-T",
    "[NHK]\nSERVICE_ID = 0x400\nVCHANNEL = 1.1\nFREQUENCY = 557142857 # 27\nDELIVERY_SYSTEM = ISDBT",
    { service: { serviceId: 1024, number: "1.1" }, tuning: { system: "isdb-t", frequencyHz: 557142857 } },
  ],
  [
    "dvbv5, satellite",
    "[ZDF [HD]]\nSERVICE_ID = 11110\nFREQUENCY = 11362000\nPOLARIZATION = HORIZONTAL\nDELIVERY_SYSTEM = DVBS2",
    { service: { name: "ZDF [HD]" }, tuning: { system: "dvb-s2", frequencyHz: 11362e6 } },
  ],
  [
    "azap",
    "WNET:213028615:8VSB:49:52:3",
    { service: { serviceId: 3, type: "tv" }, tuning: { system: "atsc", frequencyHz: 213028615 } },
  ],
  ["azap, cable", "[0003]:549000000:QAM_256:49:52:3", { service: { name: undefined }, tuning: { system: "qam-b" } }],
  [
    "czap, with a colon in the name",
    "3:sat:394000000:INVERSION_AUTO:6900000:FEC_NONE:QAM_64:210:220:28007",
    { service: { name: "3:sat" }, tuning: { system: "dvb-c", parameters: { SYMBOL_RATE: "6900000" } } },
  ],
  [
    "szap",
    "Das Erste:11836:h:0:27500:101:102:28106",
    { tuning: { system: "dvb-s", frequencyHz: 11836e6, parameters: { SYMBOL_RATE: "27500000" } } },
  ],
  [
    "Japan's MPlayer",
    "NHK:DTV_DELIVERY_SYSTEM=8|DTV_FREQUENCY=557142857:1024",
    { service: { serviceId: 1024 }, tuning: { system: "isdb-t" } },
  ],
  [
    "VDR, satellite and scrambled",
    "RTL| Television,RTL;CBC:12187:hC34M5O35S1:S19.2E:27500:163=2:104=deu:105:1702,1722:12003:1:1089:0",
    {
      service: { name: "RTL: Television", scrambled: true, originalNetworkId: 1, transportStreamId: 1089 },
      tuning: { system: "dvb-s2", frequencyHz: 12187e6, parameters: { MODULATION: "PSK/8", INNER_FEC: "3/4" } },
    },
  ],
  [
    "VDR, numbered by a group",
    ":@201 News\nBBC:474:B8S1P1:T:0:101:102:0:0:17540:9018:16515:0",
    { service: { number: "201", extras: { GROUP: "News" } }, tuning: { system: "dvb-t2", frequencyHz: 474e6 } },
  ],
  ["VDR, ISDB-T as DVB-T", "Globo:521143:B6:T:0:1:2:0:0:5:0:0:0", { tuning: { system: "isdb-t" } }],
  [
    "M3U, IPTV",
    '#EXTINF:-1 tvg-chno="7" group-title="News, local",One, Two\nudp://@239.0.0.1:1234',
    { service: { number: "7", name: "One, Two", extras: { GROUP: "News, local" } }, source: "udp://@239.0.0.1:1234" },
  ],
  [
    "M3U, SAT>IP",
    "#EXTINF:0,12. Arte\nrtsp://sat.example/?src=1&freq=10744&pol=h&msys=dvbs&sr=22000&fec=56&pids=0,400",
    { service: { number: "12", name: "Arte" }, tuning: { frequencyHz: 10744e6, parameters: { INNER_FEC: "5/6" } } },
  ],
  ["M3U, a relative path from Windows", "#EXTINF:0,Film\nold\\a.m2t", { source: "/lists/old/a.m2t" }],
  ["M3U, a file address", "file:///tv/a%20b.m2t", { source: "/tv/a b.m2t" }],
])("reads %s", (_, text, entry) => {
  expect(read(text)).toMatchObject({ entries: [entry], problems: [] });
});

it.each([
  ["a table of multiplexes", "[CHANNEL]\nFREQUENCY = 474000000", 1, /no SERVICE_ID/],
  ["a service id out of range", "\n[A]\nSERVICE_ID = 70000\nFREQUENCY = 474000000", 2, /"70000" is not a service id/],
  ["an unknown system", "[A]\nSERVICE_ID = 1\nDELIVERY_SYSTEM = DTMB", 1, /"DTMB" is not supported/],
  ["a zap line cut short", "\r\nWNET:213028615:8VSB:49", 2, /needs 6 fields/],
  ["VDR's analogue plug-in", "A:474000:B8:V:0:1:2:0:0:5:0:0:0", 1, /"V" is not a tuner/],
  ["a heading with no address", "#EXTM3U\n#EXTINF:0,A", 2, /no address/],
  ["an HLS index", "#EXTM3U\n#EXT-X-TARGETDURATION:6\n#EXTINF:6,\n1.ts", 2, /HLS/],
  ["an endless line", `#EXTM3U\nhttp://${"a".repeat(5000)}`, 2, /too long/],
])("says what is wrong with %s", (_, text, line, cause) => {
  expect(read(text)).toMatchObject({ entries: [], problems: [{ line, cause: expect.stringMatching(cause) }] });
});
