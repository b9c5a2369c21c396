import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { describe, expect, it } from "vitest";

describe("the built kernels", () => {
  // The host calls exports bare, so one with an optional argument would always get its default.
  it.each(readdirSync("dist/kernels"))("%s exports no function with an optional argument", async (file) => {
    const exported = WebAssembly.Module.exports(new WebAssembly.Module(await readFile(`dist/kernels/${file}`)));
    expect(exported.map(({ name }) => name)).not.toContain("__setArgumentsLength");
  });
});
