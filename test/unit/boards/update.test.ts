import { generateKeyPairSync } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseOptions } from "../../../boards/linux/options.ts";
import { readState, writeState } from "../../../boards/linux/update/boot-state.ts";
import { writeBundle } from "../../../boards/linux/update/bundle.ts";
import { install, settle } from "../../../boards/linux/update/updater.ts";
import { seededRandom } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";

const scratch = scratchFolder();
const owner = generateKeyPairSync("ed25519");
const SLOT = Buffer.from(seededRandom(7).bytes(5000));
let boxes = 0;

async function bundle({ board = "pi", version = "2", key = owner.privateKey } = {}) {
  writeFileSync(scratch("slot"), SLOT);
  await writeBundle(scratch("bundle"), scratch("slot"), { board, version }, key);
  return readFileSync(scratch("bundle"));
}

/** A box at version 1 in slot a, with these files on its stick. */
async function boxWith(files: Record<string, Uint8Array>, changes = {}) {
  const path = (name: string) => scratch(`${boxes}-${name}`);
  boxes++;
  const [stick, disk, a, b] = ["stick", "disk", "a", "b"].map(path);
  mkdirSync(stick);
  for (const [name, bytes] of Object.entries(files)) writeFileSync(`${stick}/${name}`, bytes);
  for (const file of [disk, a, b]) writeFileSync(file, "old");
  await writeState(disk, { slot: "a" });
  const notices = [];
  const key = owner.publicKey.export({ type: "spki", format: "pem" });
  const box = {
    board: "pi",
    version: "1",
    key,
    booted: "a",
    disk,
    partitions: { a, b },
    notify: (notice) => notices.push(notice.why ?? notice.stage),
    ...changes,
  };
  return { box, notices, install: (now = {}) => install(stick, { ...box, ...now }), state: () => readState(disk) };
}

describe("an update", () => {
  it("goes to the idle slot, is tried, and is kept once it runs", async () => {
    const tv = await boxWith({
      "._x.rooftop": SLOT,
      "Pi Update.ROOFTOP": await bundle(),
      "other.rooftop": await bundle({ board: "qemu" }),
    });
    expect(await tv.install()).toBe(true);
    expect([readFileSync(tv.box.partitions.a, "utf8"), readFileSync(tv.box.partitions.b)]).toEqual(["old", SLOT]);
    expect(await tv.state()).toEqual({ slot: "a", tries: 2, tried: "2" });
    await settle({ ...tv.box, booted: "b" });
    expect(await tv.state()).toEqual({ slot: "b" });
    expect(await tv.install({ booted: "b", version: "2" })).toBe(false);
    expect(tv.notices).toEqual(["installing", "restarting", "installed"]);
  });

  it("that was rolled back is not installed again from a stick that was left in", async () => {
    const tv = await boxWith({ "u.rooftop": await bundle() });
    await tv.install();
    await settle(tv.box);
    expect(await tv.install()).toBe(false);
    expect(tv.notices.slice(2)).toEqual(["rolled-back", "tried"]);
    expect(await tv.state()).toEqual({ slot: "a", tried: "2" });
  });

  it.each([
    ["board", () => bundle({ board: "qemu" })],
    ["signature", () => bundle({ key: generateKeyPairSync("ed25519").privateKey })],
    ["cut-short", async () => (await bundle()).subarray(0, -1)],
    ["cut-short", async () => (await bundle()).subarray(0, 40)],
    ["cut-short", () => Buffer.alloc(0)],
    ["altered", async () => Buffer.concat([await bundle(), Buffer.of(0)])],
    ["altered", async () => (await bundle()).with(-1, SLOT.at(-1) ^ 1)],
    ["not-a-bundle", () => SLOT],
    ["no-key", bundle, { key: undefined }],
    ["failed", bundle, { partitions: { b: "/nowhere/b" } }],
  ])("is refused as %s", async (why, make, changes = {}) => {
    const tv = await boxWith({ "u.rooftop": await make() }, changes);
    expect([await tv.install(), tv.notices.at(-1), await tv.state()]).toEqual([false, why, { slot: "a" }]);
  });

  it("is refused with any one bit changed", async () => {
    const good = await bundle();
    await fc.assert(
      fc.asyncProperty(fc.nat(good.length - SLOT.length + 20), fc.nat(7), async (at, bit) => {
        const tv = await boxWith({ "u.rooftop": good.with(at, good[at] ^ (1 << bit)) });
        expect([await tv.install(), await tv.state()]).toEqual([false, { slot: "a" }]);
      }),
    );
  });
});

describe("the owner's options", () => {
  const TEXT = '# Mine\r\n\r\n  SOURCE = "rtl_tcp://localhost/?gain=30"\r\nSize: 1920 X 1080\r\naudio=plughw:1 ';

  it.each([
    ["UTF-8", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
  ])("are read from %s", (_, bytes) => {
    expect(parseOptions(bytes, expect.unreachable)).toEqual({
      sources: ["rtl_tcp://localhost/?gain=30"],
      size: { width: 1920, height: 1080 },
      audio: "plughw:1",
    });
  });

  it("name each bad line, and keep the rest", () => {
    const warnings = [];
    expect(parseOptions(Buffer.from("size = big\nsauce = x\naudio = hw:0"), (text) => warnings.push(text)).audio).toBe(
      "hw:0",
    );
    expect(warnings).toEqual([
      expect.stringMatching(/line 1: .*1920x1080/),
      expect.stringMatching(/line 2: .*source, size/),
    ]);
  });
});
