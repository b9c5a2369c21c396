import { describe, expect, it } from "vitest";
import { openDisplay } from "../../../hal/linux/display.ts";
import { chooseMode } from "../../../hal/linux/display/modes.ts";
import * as fb from "../../../hal/linux/uapi/fb.ts";
import { SystemClock } from "../../../hal/system/clock.ts";
import { FakeCard, REFRESH_HZ } from "../../support/fake-drm.ts";
import { failure, FakeLinux, finish, now, pass, useFakeTime, type FakeNode } from "../../support/fake-linux.ts";

useFakeTime();

const SIZE = { width: 6, height: 2 };
const picture = (mark: number) => new Uint8Array(SIZE.width * SIZE.height * 4).fill(mark);

function start(nodes: Record<string, FakeNode>) {
  const linux = new FakeLinux();
  for (const [path, node] of Object.entries(nodes)) linux.nodes.set(path, node);
  const warnings: string[] = [];
  const opening = openDisplay({
    system: linux,
    clock: new SystemClock(),
    largest: SIZE,
    warn: (text) => warnings.push(text),
  });
  return { linux, warnings, opening };
}

const newCard = () =>
  new FakeCard([
    [12, 4],
    [SIZE.width, SIZE.height],
  ]);

async function setUp(changes: Partial<FakeCard> = {}) {
  const card = Object.assign(newCard(), changes);
  const { opening, ...rest } = start({ "/dev/dri/card0": card });
  const display = await finish(opening);
  const marks = () => card.shown.map(({ pixels }) => pixels[0]);
  return { card, display, marks, ...rest };
}

describe("modes", () => {
  /** The first is the preferred one. */
  const modesOf = (names: string) =>
    names.split(" ").map((name, index) => {
      const [width, height, refreshHz] = name.split(/[xpi]/).map(Number);
      return { name, width, height, refreshHz, preferred: index === 0, coarse: name.includes("i") };
    });
  const TELEVISION =
    "3840x2160p50 1920x1080p24 1920x1080i50 1280x1024p60 1280x720p60 1280x720p50 720x576p50 640x480p60";

  it.each([
    [TELEVISION, 4096, 4096, "3840x2160p50"],
    [TELEVISION, 1920, 1080, "1280x720p50"],
    [TELEVISION, 320, 240, "640x480p60"],
    ["1600x1200p60 1280x720p60 960x720p60", 1280, 720, "960x720p60"],
  ])("of %s within %dx%d, it takes %s", (names, width, height, chosen) => {
    expect(chooseMode(modesOf(names), { width, height })?.name).toBe(chosen);
  });
});

describe("DRM", () => {
  it("sets the mode, and copies rows to the card's pitch", async () => {
    const { card, display } = await setUp();
    expect([display.size, display.order]).toEqual([SIZE, "bgra"]);
    const pixels = picture(0).map((_, index) => index + 1);
    display.show(pixels, now());
    await pass(0.1);
    expect(card.width).toBe(SIZE.width);
    expect(card.shown[0].pixels.subarray(card.pitch, card.pitch + 24)).toEqual(pixels.subarray(24));
  });

  it.each([3, 4])("with %d buffers, flips to each picture at the blank nearest its time", async (mostBuffers) => {
    const { card, display, marks } = await setUp({ mostBuffers });
    const times = Array.from({ length: 50 }, (_, index) => 1.005 + index / 25);
    for (const [index, at] of times.entries()) {
      await pass(at - display.lead - now());
      display.show(picture(index), at);
    }
    await pass(0.1);
    expect(marks()).toEqual([...times.keys()]);
    expect(card.shown.slice(1).every(({ flipped }) => flipped)).toBe(true);
    for (const [index, { at }] of card.shown.entries())
      expect(Math.abs(at - times[index])).toBeLessThan(0.55 / REFRESH_HZ);
    expect(card.torn).toBe(false);
  });

  it("never draws in the buffer on the screen, and ends on the last picture, however fast they come", async () => {
    const { card, display, marks } = await setUp({ mostBuffers: 3 });
    for (let mark = 1; mark <= 200; mark++, await pass(0.002)) display.show(picture(mark), now() + (mark % 4) * 0.01);
    await pass(0.1);
    expect(card.torn).toBe(false);
    expect(marks().at(-1)).toBe(200);
    expect(marks()).toEqual(marks().toSorted((a, b) => a - b));
  });

  it("replaces a picture that is drawn again for the same time", async () => {
    const { display, marks } = await setUp();
    for (const mark of [1, 2]) display.show(picture(mark), now() + 0.03);
    await pass(0.1);
    expect(marks()).toEqual([2]);
  });

  it("does without flips where the driver has none", async () => {
    const { display, marks, warnings } = await setUp({ canFlip: false });
    for (let mark = 1; mark <= 3; mark++, await pass(0.04)) display.show(picture(mark), now());
    expect([marks(), warnings]).toEqual([[1, 2, 3], []]);
  });

  it("stops the signal in standby, and has the screen drawn again on waking and on replugging", async () => {
    const { linux, card, display, marks } = await setUp();
    let drawings = 0;
    display.onRefresh(() => display.show(picture(++drawings), now()));
    display.show(picture(99), now());
    display.setPower(false);
    display.show(picture(98), now());
    await pass(2);
    expect([card.width, display.ready]).toEqual([undefined, false]);
    display.setPower(true);
    for (const connected of [true, false, true]) {
      card.connected = connected;
      await pass(2);
    }
    expect([card.width, marks()]).toEqual([SIZE.width, [99, 1, 2]]);
    await display.close();
    expect(linux.openPaths).toEqual([]);
  });

  it("waits for a screen, past a card that only renders and the framebuffer of its own", async () => {
    const card = Object.assign(newCard(), { connected: false });
    const refuse = (code: string) => () => {
      throw failure(code);
    };
    const { opening, warnings } = start({
      "/dev/dri/card0": { ioctl: refuse("ENOTSUP") },
      "/dev/dri/card1": card,
      "/dev/fb0": { open: refuse("EIO") },
    });
    await pass(60);
    card.connected = true;
    expect((await finish(opening, 2)).size).toEqual(SIZE);
    expect(warnings).toEqual(["waiting for a screen"]);
  });
});

describe("the framebuffer", () => {
  function framebuffer(bits: number, [red, green, blue]: number[], stride: number) {
    const memory = new Uint8Array(2 * stride);
    const node: FakeNode = {
      write: (bytes, position) => memory.set(bytes, position),
      ioctl: (request, { bytes }) => {
        if (request === fb.FBIOGET_FSCREENINFO) return void fb.FixedInfo.at(bytes).set("line_length", stride);
        if (request !== fb.FBIOGET_VSCREENINFO) throw failure("EINVAL");
        const offsets = { "red.offset": red, "green.offset": green, "blue.offset": blue };
        fb.VariableInfo.at(bytes).assign({
          xres: 2,
          yres: 2,
          bits_per_pixel: bits,
          "green.length": bits === 16 ? 6 : 8,
          ...offsets,
        });
      },
    };
    return { memory, ...start({ "/dev/fb0": node }) };
  }
  /** Red and green, over blue and white. */
  const COLOURS = { rgba: "ff0000ff00ff00ff0000ffffffffffff", bgra: "0000ffff00ff00ffff0000ffffffffff" };

  it.each([
    [32, [16, 8, 0], 10, "0000ffff00ff00ff0000ff0000ffffffffff0000"],
    [32, [0, 8, 16], 8, COLOURS.rgba],
    [16, [11, 5, 0], 6, "00f8e00700001f00ffff0000"],
    [16, [0, 5, 11], 4, "1f00e00700f8ffff"],
  ])("of %d bits, with red, green and blue at %j and a stride of %d", async (bits, offsets, stride, expected) => {
    const { memory, opening } = framebuffer(bits, offsets, stride);
    const display = await finish(opening);
    display.show(Buffer.from(COLOURS[display.order], "hex"), now());
    await pass(0.1);
    expect(Buffer.from(memory).toString("hex")).toBe(expected);
    display.setPower(false);
    await pass(0.1);
    expect(memory.every((byte) => byte === 0)).toBe(true);
  });

  it("of 8 bits is named as unusable", async () => {
    const { warnings } = framebuffer(8, [0, 0, 0], 2);
    await pass(5);
    expect(warnings).toEqual([
      expect.stringMatching(/^cannot use \/dev\/fb0: its 8-bit pixels/),
      "waiting for a screen",
    ]);
  });
});
