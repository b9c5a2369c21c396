import { describe, expect, it } from "vitest";
import { EvdevRemote, KeyMapError } from "../../../hal/linux/evdev.ts";
import { parseKeyMap } from "../../../hal/linux/input/key-map.ts";
import { EV_KEY, EV_MSC, EV_SYN, InputEvent, MSC_SCAN } from "../../../hal/linux/uapi/input.ts";
import { KEY_CODES } from "../../../hal/linux/uapi/key-codes.ts";
import { KEYS } from "../../../hal/ports/remote.ts";
import { FakeLinux, now, pass, useFakeTime } from "../../support/fake-linux.ts";

useFakeTime();

type KeyName = keyof typeof KEY_CODES;

function plug(linux: FakeLinux, number = 0) {
  const queue: Uint8Array[] = [];
  linux.nodes.set(`/dev/input/event${number}`, {
    read: (into) => {
      const bytes = Buffer.concat(queue.splice(0, into.length / InputEvent.size));
      into.set(bytes);
      return bytes.length;
    },
  });
  const report = (events: number[][], time = now()) => {
    const stamp = { input_event_sec: Math.floor(time), input_event_usec: Math.floor((time % 1) * 1e6) };
    for (const [type, code, value] of [...events, [EV_SYN, 0, 0]]) {
      queue.push(InputEvent.create({ ...stamp, type, code, value }).bytes);
    }
  };
  /** As a keyboard does, it repeats after 250 ms, 30 times a second. */
  const hold = async (name: KeyName, seconds = 0.05) => {
    report([[EV_KEY, KEY_CODES[name], 1]]);
    await pass(Math.min(seconds, 0.25));
    for (let time = 0.25; time < seconds; time += 0.033, await pass(0.033)) report([[EV_KEY, KEY_CODES[name], 2]]);
    report([[EV_KEY, KEY_CODES[name], 0]]);
    await pass(0.05);
  };
  return { report, hold };
}

async function setUp(keyMap?: string) {
  const linux = new FakeLinux();
  const input = plug(linux);
  const [keys, warnings]: string[][] = [[], []];
  const remote = new EvdevRemote({ system: linux, keyMap, warn: (message) => warnings.push(message) });
  remote.onKey((key) => keys.push(key));
  await pass(0.1);
  return { linux, remote, keys, warnings, ...input };
}

describe("keys", () => {
  it("come from keyboards, infra-red receivers and HDMI-CEC", async () => {
    const { keys, hold } = await setUp();
    const names = ["G", "ESC", "KP7", "Z", "EPG", "NUMERIC_0", "CHANNELUP", "OK", "ROOT_MENU", "EXIT"] as const;
    for (const name of names) await hold(`KEY_${name}`);
    expect(keys).toEqual(["guide", "back", "7", "guide", "0", "channel-up", "ok", "menu", "back"]);
  });

  it("can all be reached without a key map", () => {
    expect(new Set(parseKeyMap().codes.values())).toEqual(new Set(KEYS));
  });

  it.each([
    ["KEY_DOWN", 0.35, 1, 1],
    ["KEY_DOWN", 1.4, 10, 12],
    ["KEY_PAGEUP", 1.4, 3, 4],
    ["KEY_POWER", 3, 1, 1],
    ["KEY_5", 3, 1, 1],
  ] as const)("%s held for %d s acts from %d to %d times", async (name, seconds, least, most) => {
    const { keys, hold } = await setUp();
    await hold(name, seconds);
    expect(keys.length).toBeGreaterThanOrEqual(least);
    expect(keys.length).toBeLessThanOrEqual(most);
  });

  it("keeps presses that piled up while the box was busy, but not repeats", async () => {
    const { keys, report } = await setUp();
    for (const value of [1, 0, 1]) report([[EV_KEY, KEY_CODES.KEY_UP, value]], 1);
    for (let time = 1.5; time < 3; time += 0.1) report([[EV_KEY, KEY_CODES.KEY_UP, 2]], time);
    await pass(0.1);
    expect(keys).toEqual(["up", "up"]);
  });

  it("takes scan codes that the kernel has no key for, and tells holding from pressing again", async () => {
    const { keys, report } = await setUp("scan 0x80001e25 = ok");
    for (const gap of [0.11, 0.11, 0.11, 0.5, 0.11]) {
      report([[EV_MSC, MSC_SCAN, 0x80001e25]]);
      await pass(gap);
    }
    expect(keys).toEqual(["ok", "ok"]);
  });

  it("puts a scan code of the map before the kernel's key for it", async () => {
    const { keys, report } = await setUp("scan 7 = red");
    const scan = [EV_MSC, MSC_SCAN, 7];
    report([scan, [EV_KEY, KEY_CODES.KEY_OK, 1]]);
    report([scan]);
    report([[EV_KEY, KEY_CODES.KEY_OK, 0]]);
    await pass(0.1);
    expect(keys).toEqual(["red"]);
  });
});

describe("devices", () => {
  it("are taken up as they come, once they may be read, and again when they come back", async () => {
    const { linux, remote, keys, warnings } = await setUp();
    for (let round = 0; round < 2; round++) {
      const { hold } = plug(linux, 1);
      linux.forbidden.add("/dev/input/event1");
      await pass(2);
      linux.forbidden.clear();
      await pass(1.1);
      await hold("KEY_M");
      linux.nodes.delete("/dev/input/event1");
      await pass(0.1);
      expect(linux.openPaths).toEqual(["/dev/input/event0"]);
    }
    expect([keys, warnings]).toEqual([["menu", "menu"], []]);
    await remote.close();
    await pass(5);
    expect(linux.openPaths).toEqual([]);
  });

  it("that stay forbidden are named once", async () => {
    const { linux, warnings } = await setUp();
    plug(linux, 4);
    linux.forbidden.add("/dev/input/event4");
    await pass(30);
    expect(warnings).toEqual(["cannot use /dev/input/event4: permission denied"]);
  });
});

describe("a key map", () => {
  const TEXT = "# Télécommande\r\nkey_f5 = GUIDE\r\n\r\n  Tab=Channel_Up # next\rCODE 0x10 = back\nP = none\n";
  const wide = (text: string) => Buffer.from(text, "utf16le");

  it.each([
    ["text", TEXT],
    ["text with a mark", `\ufeff${TEXT}`],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-16LE", wide(`\ufeff${TEXT}`)],
    ["UTF-16BE", wide(`\ufeff${TEXT}`).swap16()],
    ["UTF-16LE with no mark", wide(TEXT)],
    ["UTF-16BE with no mark", wide(TEXT).swap16()],
    ["UTF-16 that was read as UTF-8", wide(`\ufeff${TEXT}`).toString()],
  ])("is read from %s", (_, source) => {
    const { codes } = parseKeyMap(source);
    const { KEY_F5, KEY_TAB, KEY_Q, KEY_P, KEY_G } = KEY_CODES;
    const keys = [KEY_F5, KEY_TAB, KEY_Q, KEY_P, KEY_G].map((code) => codes.get(code));
    expect(keys).toEqual(["guide", "channel-up", "back", undefined, "guide"]);
  });

  it.each([
    ["KEY_A guide", /expected BUTTON = KEY/],
    ["KEY_A = teletext", /there is no key "teletext", only power, /],
    ["KEY_WARP = ok", /no button is called "KEY_WARP"/],
    ["code 768 = ok", /a code is a number from 0 to 0x2ff, not "768"/],
    ["scan 1e25 = ok", /a scan is a number/],
  ])("with the line %s is refused", (line, cause) => {
    const open = () => new EvdevRemote({ system: new FakeLinux(), keyMap: `# Keys\r\n${line}`, warn: () => undefined });
    expect(open).toThrow(KeyMapError);
    expect(open).toThrow(/^line 2 of the key map: /);
    expect(open).toThrow(cause);
  });
});
