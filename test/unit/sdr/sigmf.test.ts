import { readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { findSource } from "../../../firmware/cli/support/find-source.ts";
import { SigmfWriter } from "../../../hal/file/sigmf-writer.ts";
import { SourceError } from "../../../hal/ports/tuner.ts";
import { seededRandom } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { drain } from "./drain.ts";

const path = scratchFolder();
const data = Buffer.from(seededRandom(1).bytes(64));
const FORMAT = { encoding: "ci8", rateHz: 8e6, centreHz: 557e6 } as const;
let recordings = 0;

function metadata(global: object = {}, captures: unknown = [{ "core:sample_start": 0, "core:frequency": 557e6 }]) {
  const fields = { "core:datatype": "ci8", "core:sample_rate": 8e6, "core:version": "1.0.0", ...global };
  return JSON.stringify({ global: fields, captures, annotations: [] }, undefined, 2);
}

/** Writes a pair of files, leaving out one that is null, and returns their stem. */
function record(meta: string | Buffer | null, samples: Buffer | null = data, endings = [".sigmf-meta", ".sigmf-data"]) {
  const stem = path(`take.${recordings++}`);
  if (meta !== null) writeFileSync(stem + endings[0], meta);
  if (samples !== null) writeFileSync(stem + endings[1], samples);
  return stem;
}

async function expectRecording(name: string, samples = data) {
  const source = await findSource(name, {});
  expect(source.samples).toEqual(FORMAT);
  const feed = source.open();
  expect(feed.size).toBe(samples.length);
  expect((await drain(feed)).equals(samples)).toBe(true);
}

it.each([".sigmf-meta", ".sigmf-data", "", ".", ".sigmf-", ".sigmf"])("opens a recording named STEM%s", (ending) =>
  expectRecording(record(metadata()) + ending),
);

it.each([".json", ".sigmf-meta.txt", ".SIGMF-META"])("opens metadata saved as STEM%s", (ending) =>
  expectRecording(record(metadata(), data, [ending, ".SigMF-Data"]) + ending),
);

it.each([
  ["a byte-order mark and CRLF", `\ufeff${metadata().replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${metadata()}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${metadata()}`, "utf16le").swap16()],
  ["unmarked UTF-16", Buffer.from(metadata(), "utf16le")],
  ["Latin-1", Buffer.from(metadata({ "core:author": "República" }), "latin1")],
  ["Python's NaN", metadata({ "core:description": 'a "NaN', "my:snr": "?" }).replace('"?"', "NaN")],
  ["capitals", metadata().toUpperCase()],
  [
    "numbers as strings",
    metadata({ "core:sample_rate": " 8e6", "core:num_channels": "1" }, [{ "core:frequency": "557 MHz" }]),
  ],
  ["blank fields", metadata({ "core:dataset": "", "core:num_channels": null, "core:trailing_bytes": null })],
])("recognises and reads metadata with %s", (_, meta) =>
  expectRecording(`${record(meta, data, [".txt", ".sigmf-data"])}.txt`),
);

it.each([
  ["cu8", "cu8"],
  ["ci8_le", "ci8"],
  ["ci16_le", "ci16"],
  ["CS16", "ci16"],
  ["cf32_le", "cf32"],
  ["cf32", "cf32"],
])("reads the datatype %s as %s", async (datatype, encoding) => {
  expect((await findSource(record(metadata({ "core:datatype": datatype })), {})).samples?.encoding).toBe(encoding);
});

it("takes the data from core:dataset, beside the metadata", () => {
  writeFileSync(path("capture.bin"), data);
  return expectRecording(record(metadata({ "core:dataset": "C:\\radio\\capture.bin" }), null));
});

it.each([0, 1000])("skips every capture's header and the trailing bytes, at core:offset %i", (offset) => {
  const samples = Buffer.from(seededRandom(2).bytes(600_000));
  const filler = (count: number) => Buffer.alloc(count, 0xee);
  const captures = [
    { "core:sample_start": offset, "core:header_bytes": 45, "core:frequency": 557e6 },
    { "core:sample_start": offset + 10, "core:header_bytes": 3 },
    { "core:sample_start": offset + 131_000, "core:header_bytes": 300_000 },
  ];
  const [first, second, third] = [samples.subarray(0, 20), samples.subarray(20, 262_000), samples.subarray(262_000)];
  const file = Buffer.concat([filler(45), first, filler(3), second, filler(300_000), third, filler(7)]);
  return expectRecording(
    record(metadata({ "core:trailing_bytes": 7, "core:offset": offset }, captures), file),
    samples,
  );
});

it("lets the flags override the metadata, or stand in for it", async () => {
  const flags = { format: "cu8", rate: 2e6 } as const;
  for (const meta of [metadata({ "core:datatype": "ri8", "core:sample_rate": 1 }), null]) {
    const { samples } = await findSource(`${record(meta)}.sigmf-data`, flags);
    expect(samples).toMatchObject({ encoding: "cu8", rateHz: 2e6 });
  }
});

it.each([
  [/data file .*\.sigmf-data is missing/, metadata(), null],
  [/data file .*gone\.bin is missing/, metadata({ "core:dataset": "gone.bin" }), data],
  [/data file .* is empty/, metadata(), Buffer.alloc(0)],
  [/holds no samples/, metadata({ "core:trailing_bytes": 99 }), data],
  [/has no metadata: supply .*\.sigmf-meta/, null, data],
  [/no core:sample_rate; give --rate/, metadata({ "core:sample_rate": undefined }), data],
  [/no core:datatype; give --format/, metadata({ "core:datatype": undefined }), data],
  [/399999 samples a second is outside 0.4 to 64 MS\/s/, metadata({ "core:sample_rate": 399_999 }), data],
  [/outside 0.4 to 64/, metadata({ "core:sample_rate": 65e6 }), data],
  [/core:sample_rate must be a number, not "8,1"/, metadata({ "core:sample_rate": "8,1" }), data],
  [/"ci16_be" is not supported/, metadata({ "core:datatype": "ci16_be" }), data],
  [/"rf32_le" is not supported/, metadata({ "core:datatype": "rf32_le" }), data],
  [/core:num_channels must be 1, not 2/, metadata({ "core:num_channels": 2 }), data],
  [/core:header_bytes must be 0 or more, not -1/, metadata({}, [{ "core:header_bytes": -1 }]), data],
  [/captures must be a list/, metadata({}, 3), data],
  [/global is missing/, "{}", data],
  [/not valid JSON at line 3/, '{\n"global": {\n"a": 1 2}}', data],
  [/sigmf-meta is empty/, "", data],
])("refuses in one line: %s", async (message, meta, samples) => {
  const failure: unknown = await findSource(record(meta, samples), {}).catch((error: unknown) => error);
  expect(failure).toBeInstanceOf(SourceError);
  expect(String(failure)).toMatch(message);
  expect(String(failure)).not.toContain("\n");
});

it("names bad JSON as the cause when metadata under another name starts with a comment", async () => {
  const stem = record(`# Roof aerial\n${metadata()}`, data, [".json", ".sigmf-data"]);
  await expect(findSource(`${stem}.json`, {})).rejects.toThrow(/not valid JSON/);
});

it("refuses an archive by its content", async () => {
  const tar = Buffer.alloc(1024);
  tar.write("take/take.sigmf-data");
  tar.write("ustar", 257);
  writeFileSync(path("download"), tar);
  await expect(findSource(path("download"), {})).rejects.toThrow(/is a SigMF archive: unpack it/);
});

it("writes a recording with SigMF's own names", async () => {
  const writer = new SigmfWriter(path("made.sigmf-meta"), { ...FORMAT, encoding: "ci16" }, "A test");
  writer.write(data.subarray(0, 10));
  writer.write(data.subarray(10));
  writer.close();
  expect(JSON.parse(readFileSync(path("made.sigmf-meta"), "utf8"))).toMatchObject({
    global: {
      "core:datatype": "ci16_le",
      "core:sample_rate": 8e6,
      "core:version": "1.0.0",
      "core:description": "A test",
    },
    captures: [{ "core:sample_start": 0, "core:frequency": 557e6 }],
    annotations: [],
  });
  expect(await drain((await findSource(path("made"), {})).open())).toEqual(data);
});

it.each(["大文字.SIGMF-META", "Mixed.Sigmf-Data"])(
  "writes a recording that opens by the name given, %s",
  async (name) => {
    const writer = new SigmfWriter(path(name), FORMAT, "");
    writer.write(data);
    writer.close();
    await expectRecording(path(name));
  },
);
