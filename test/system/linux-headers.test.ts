// Has a C compiler hold every layout and constant of hal/linux/uapi against the real headers.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { bytesOf, Layout } from "../../hal/linux/uapi/struct.ts";

const FOLDER = new URL("../../hal/linux/uapi/", import.meta.url);
const HEADERS: Readonly<Record<string, readonly string[]>> = {
  "alsa.ts": ["alsa/asoundlib.h"],
  "cec.ts": ["linux/ioctl.h", "linux/cec.h"],
  "drm.ts": ["drm.h", "drm_mode.h"],
  "dvb.ts": ["linux/ioctl.h", "linux/dvb/frontend.h", "linux/dvb/dmx.h"],
  "fb.ts": ["linux/fb.h"],
  "input.ts": ["linux/input.h", "time.h"],
  "key-codes.ts": ["linux/input-event-codes.h"],
  "mman.ts": ["linux/mman.h"],
  "watchdog.ts": ["linux/watchdog.h"],
};
/** Debian leaves the DRM headers of its own architecture to libdrm. ALSA's are the same for all. */
const TARGETS = [
  { target: "this machine", compiler: "gcc", flags: ["-I/usr/include/libdrm"] },
  { target: "arm64", compiler: "aarch64-linux-gnu-gcc-12", flags: ["-I/usr/aarch64-linux-gnu/include/drm"] },
];

function claimsOf(name: string, value: unknown): string[] {
  if (typeof value === "number") return [`(unsigned int) (${name}) == ${value}u`];
  if (value instanceof Layout) {
    const type = `struct ${value.tag}`;
    return [
      `sizeof(${type}) == ${value.size}`,
      ...Object.entries(value.members).flatMap(([member, place]) => [
        `__builtin_offsetof(${type}, ${member}) == ${place[0]}`,
        `sizeof(((${type} *) 0)->${member}) == ${bytesOf(place)}`,
      ]),
    ];
  }
  if (typeof value !== "object" || value === null) throw new Error(`${name} cannot be checked`);
  return Object.entries(value).flatMap(([inner, innerValue]) => claimsOf(inner, innerValue));
}

it("has headers to check every file against", () => {
  expect(readdirSync(FOLDER).sort()).toEqual([...Object.keys(HEADERS), "struct.ts"].sort());
});

describe.each(TARGETS)("on $target", ({ compiler, flags }) => {
  const installed = spawnSync(compiler, ["--version"]).status === 0;
  const errorsIn = (headers: readonly string[], claims: readonly string[]): string => {
    const input = [
      ...headers.map((header) => `#include <${header}>`),
      ...claims.map((claim) => `_Static_assert(${claim}, "${claim}");`),
    ].join("\n");
    const { status, stderr } = spawnSync(compiler, [...flags, "-fsyntax-only", "-xc", "-"], {
      input,
      encoding: "utf8",
    });
    return status === 0 ? "" : stderr || "the compiler failed";
  };

  it.skipIf(!installed).each(Object.entries(HEADERS))("%s agrees with its headers", async (file, headers) => {
    const claims = claimsOf(file, { ...(await import(new URL(file, FOLDER).href)) });
    expect(claims.length).toBeGreaterThan(0);
    expect(errorsIn(headers, claims)).toBe("");
  });

  it.skipIf(!installed)("a member in the wrong place is noticed", () => {
    const wrong = new Layout("input_event", 24, { type: [8, "u16"] });
    expect(errorsIn(["linux/input.h"], claimsOf("wrong", wrong))).toMatch(/static assertion failed.*type\) == 8/);
  });
});
