import fc from "fast-check";
import { expect, it } from "vitest";
import { decodeDvbText } from "../../../firmware/signalling/dvb/text.ts";

it.each([
  ["ISO 6937, whose accents come first", "5363c1656e6573 20 c2657465 20 a4", "Scènes éte €"],
  ["ISO 8859-5", "01 c2c0be", "ТРО"],
  ["ISO 8859-2 by number", "100002 a3f364bc", "Łódź"],
  ["ISO 8859-9, with emphasis dropped and a line break kept", "05 8641878af0", "A\nğ"],
  ["UTF-16", "11 65e5672c", "日本"],
  ["UTF-8", "15 c3a9", "é"],
])("decodes %s", (_, hex, text) => {
  expect(decodeDvbText(Buffer.from(hex.replaceAll(" ", ""), "hex"))).toBe(text);
});

it("lets no control character but the line break through", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => !/(?!\n)\p{Cc}/u.test(decodeDvbText(bytes))),
    { numRuns: 1000 },
  );
});
