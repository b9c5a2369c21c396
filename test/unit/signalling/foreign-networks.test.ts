// Networks that bend the standards, or use parts of them that the captures do not.
import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ProgramTables } from "../../../firmware/runtime/reception/program-tables.ts";
import { rooftop } from "../../support/cli.ts";
import { scratchFolder } from "../../support/scratch.ts";
import {
  ascii,
  descriptor,
  eit,
  event,
  network,
  pat,
  pmt,
  sdt,
  sized,
  specifier,
  streamOf,
  title,
  word,
  type Section,
} from "../../support/si.ts";

function read(sections: Section[], given = {}) {
  const tables = new ProgramTables(given);
  for (const [pid, section] of sections) tables.add(pid, section);
  return tables.information;
}

const path = scratchFolder();
const SDT = sdt(ascii("One"));
const DVB_T = descriptor(0x5a, 0x02, 0xd3, 0x44, 0x40, 0x1f, 0x82, 0x02, 0xff, 0xff, 0xff, 0xff);
const DVB_C = descriptor(0x44, 0x03, 0x94, 0, 0, 0xff, 0xf2, 0x03, 0x00, 0x69, 0x00, 0x0f);
const numbered = (bits: number) => descriptor(0x83, 0, 1, ...word(bits));
const programme = (descriptors: number[], options = {}) => eit(0x4e, [event(1, descriptors)], options);

describe("the region", () => {
  const japanese = { networkId: 0x7fe0 };
  const named = sdt(ascii("One"), japanese);
  const remoteKey = (key: number) => network(descriptor(0xcd, key, 0), 0x40, japanese);
  const management = (first: number) => network([], 0x40, { first: descriptor(0xfe, first, 1) });

  it.each([
    ["a national network id", [sdt(ascii("One"), { networkId: 0x2268 })], "dvb", "PL"],
    [
      "a rating that contradicts it",
      [programme(descriptor(0x55, ...ascii("cze"), 9), { networkId: 0x2268 })],
      "dvb",
      "CZ",
    ],
    ["DVB-T with an id in Japan's range", [named, network(DVB_T, 0x40, japanese)], "dvb", undefined],
    ["a private descriptor with the tag of system management", [SDT, management(0x54)], "dvb", undefined],
    ["system management itself", [SDT, management(0x03)], "isdb", undefined],
    ["a Japanese id and remote key", [named, remoteKey(12)], "isdb", "JP"],
    ["a Japanese id and a remote key that Japan lacks", [named, remoteKey(13)], "isdb", undefined],
    [
      "a Japanese id and Spanish under a wrong code",
      [named, programme(title("Hoy", "ESP"), japanese)],
      "isdb",
      undefined,
    ],
    ["a Japanese id and Tagalog", [named, programme(title("Balita", "tgl"), japanese)], "isdb", "PH"],
  ])("is inferred from %s", (_, sections, standard, country) => {
    expect(read(sections).region).toEqual({ standard, country });
  });

  it("picks the table of a name that names none", () => {
    expect(read([sdt([0xa3, 0xf3, 0x64, 0xbc], { networkId: 0x2268 })]).services).toMatchObject([{ name: "Łódź" }]);
  });
});

describe("channel numbers", () => {
  const list = (country: number[]) => descriptor(0x87, 1, 0, ...country, 4, 0, 1, 0xfc, 12);

  it.each([
    ["EACEM's form under NorDig's specifier", [...specifier(0x29), ...numbered(0xfc05)], "5"],
    ["NorDig's lists under EACEM's specifier", [...specifier(0x28), ...list(ascii("MYS"))], "12"],
    ["NorDig's lists under another specifier", [...specifier(0x19), ...list(ascii("SGP"))], "12"],
    ["somebody else's descriptor with that tag", [...specifier(0x19), ...list([1, 2, 3])], undefined],
  ])("are read from %s", (_, descriptors, number) => {
    expect(read([SDT, network(descriptors)]).services).toMatchObject([{ number }]);
  });

  it("come from another network's NIT only for the same stream, and after the network's own", () => {
    const other = network(numbered(0xfc05), 0x41);
    const number = (...tables: Section[]) => read([SDT, ...tables]).services[0].number;
    expect(number(network(DVB_C), other)).toBe("5");
    expect(number(network(numbered(0xfc06)), other)).toBe("6");
    expect(number(network(DVB_C), network(numbered(0xfc05), 0x41, { networkId: 10 }))).toBeUndefined();
  });

  it("are waited for on cable, where nothing announces them, and not on terrestrial", () => {
    const tables = [pat([[1, 0x100]]), pmt(0x100, 1, [[2, 101]]), SDT];
    expect(read([...tables, network(DVB_T)]).complete).toBe(true);
    expect(read([...tables, network(DVB_C)]).complete).toBe(false);
    expect(read([...tables, network(DVB_C), network(numbered(0xfc05), 0x4a)]).complete).toBe(true);
  });
});

describe("events", () => {
  const short = (language: string, name: number[]) => descriptor(0x4d, ...ascii(language), ...sized(name), 0);
  const extended = (number: number, text: number[], language = "eng") =>
    descriptor(0x4e, (number << 4) | 1, ...ascii(language), 0, ...sized(text));
  const COMPRESSED = short("eng", [0x1f, 0x01, 0xc5, 0xa3]);

  it.each([
    ["a text that overruns", descriptor(0x4d, ...ascii("eng"), 1, 65, 200, 66), { title: "A", description: "B" }],
    ["no length for its text", descriptor(0x4d, ...ascii("eng"), 1, 65), { title: "A", description: "" }],
    [
      "a title in its second language only",
      [...COMPRESSED, ...title("Hwyl", "wel")],
      { title: "Hwyl", language: "wel" },
    ],
    [
      "languages in mixed case",
      [...title("A", "ENG"), ...extended(0, ascii("Non"), "fre"), ...extended(0, ascii("Yes"), "Eng")],
      { language: "eng", description: "Yes" },
    ],
    ["a title in its language's table", short("pol", [0xa3, 0xf3, 0x64, 0xbc]), { title: "Łódź" }],
    [
      "two-byte Chinese that goes on with a byte like a selector",
      [...extended(0, [0x14, 0x51, 0x6c, 0x4e]), ...extended(1, [0x00, 0x89, 0x96])],
      { description: "公一視" },
    ],
  ])("are read with %s", (_, descriptors, expected) => {
    expect(read([programme(descriptors)]).listEvents()).toMatchObject([expected]);
  });

  it("are listed with a warning when their titles are Freeview's compressed ones", () => {
    const stream = streamOf([programme(COMPRESSED, { networkId: 0x233a })]);
    const { status, stdout, stderr } = rooftop(["guide", "-", "--json"], stream);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/no title for 1 programme: .*compressed/)]);
    expect(JSON.parse(stdout).events).toMatchObject([{ title: "", duration: 6330 }]);
  });

  it("get no such warning when the untitled ones are from another country", () => {
    writeFileSync(path("gb.m2t"), streamOf([programme(title("News"), { networkId: 0x233a })]));
    writeFileSync(path("fr.m2t"), streamOf([programme([], { networkId: 0x20fa })]));
    expect(rooftop(["guide", path("gb.m2t"), path("fr.m2t")])).toMatchObject({ status: 0, stderr: "" });
  });
});
