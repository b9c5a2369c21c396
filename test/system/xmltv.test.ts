import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { formatXmltv } from "../../firmware/signalling/export/xmltv.ts";
import type { EventListing, ServiceListing } from "../../firmware/signalling/listings.ts";

/** From Debian's libxmltv-perl. */
const DTD_FOLDER = "/usr/share/sgml/xmltv/dtd/0.5";

const ids = { serviceId: 1025, transportStreamId: 4, originalNetworkId: 8442 };
const service: ServiceListing = { ...ids, number: "6", name: "M6", type: "tv", scrambled: false, hidden: false };
const event: EventListing = {
  ...ids,
  eventId: 1,
  start: Date.UTC(2019, 0, 22, 12, 30) / 1000,
  duration: 25 * 60,
  title: "Scènes de ménages",
  description: "Un\ndeux",
  language: "fre",
  genre: "show",
  minimumAge: 10,
};

/** Throws unless the document is valid against the DTD. */
function query(xml: string, path: string) {
  const options = ["--nonet", "--valid", "--path", DTD_FOLDER, "--xpath", `string(${path})`, "-"];
  return execFileSync("xmllint", options, { input: xml, encoding: "utf8", stdio: "pipe" }).replace(/\n$/, "");
}

it("writes a valid guide with every field", () => {
  const xml = formatXmltv([service], [event]);
  expect(query(xml, "//channel[@id=//programme/@channel]/display-name")).toBe("M6");
  expect(query(xml, "//display-name[2]")).toBe("6");
  expect(query(xml, "//@start")).toBe("20190122123000 +0000");
  expect(query(xml, "//@stop")).toBe("20190122125500 +0000");
  expect(query(xml, "//title[@lang='fr']")).toBe("Scènes de ménages");
  expect(query(xml, "//desc")).toBe("Un\ndeux");
  expect(query(xml, "//rating/value")).toBe("10");
  expect(() => query(xml.replace(/<title.*/, ""), "/")).toThrow();
});

it("writes a valid guide with nothing in it", () => {
  expect(query(formatXmltv([], []), "count(/tv/*)")).toBe("0");
});

it("lists events in order of time, whether or not their service is named or known", () => {
  const bare = { ...event, title: "", description: "", duration: undefined, language: undefined, genre: undefined };
  const stray = { ...bare, serviceId: 7, originalNetworkId: undefined };
  const xml = formatXmltv([{ ...service, name: undefined }], [stray, bare, { ...event, start: event.start - 60 }]);
  expect(query(xml, "count(//programme[@channel=//channel/@id])")).toBe("3");
  expect(query(xml, "//channel[1]/display-name")).toBe("Service 1025");
  expect(query(xml, "//channel[2]/display-name")).toBe("Service 7");
  expect(query(xml, "//programme[1]/@start")).toBe("20190122122900 +0000");
});

it("keeps broadcast text as text", () => {
  const markup = `</title><b a="1">&amp; ]]> 🈑`;
  const text = `\0\x1b\x9b${markup}\ud800\uffff`;
  const xml = formatXmltv(
    [{ ...service, name: text }],
    [{ ...event, title: text, description: text, language: '"><' }],
  );
  for (const element of ["display-name", "title", "desc"]) expect(query(xml, `//${element}`)).toBe(markup);
});
