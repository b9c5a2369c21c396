import { chmodSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";

const WORKER_SUFFIX = ".worker.ts";
const PAGE = "hal/browser/page";

/** The command, the library, the programs of a board, and the workers, for Node. Commands load their code when they run, so that each starts quickly. */
async function bundleFirmware(): Promise<void> {
  const workers = readdirSync("firmware", { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(WORKER_SUFFIX),
  );
  rmSync("dist/chunks", { recursive: true, force: true });
  await build({
    entryPoints: [
      { in: "firmware/cli/main.ts", out: "rooftop" },
      { in: "firmware/library/index.ts", out: "library/index" },
      { in: "boards/linux/main.ts", out: "box" },
      { in: "boards/linux/update/main.ts", out: "updater" },
      ...workers.map((file) => ({ in: join("firmware", file), out: basename(file, ".ts") })),
    ],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
  });
  chmodSync("dist/rooftop.js", 0o755);
}

export async function buildBundles(): Promise<void> {
  await Promise.all([
    bundleFirmware(),
    build({
      entryPoints: ["app/main.ts"],
      outfile: "dist/app.js",
      bundle: true,
      platform: "neutral",
      format: "iife",
      target: "es2022",
    }),
    build({
      entryPoints: ["main.ts", "index.html", "style.css", "icon.svg"].map((file) => join(PAGE, file)),
      outdir: "dist/page",
      loader: { ".html": "copy", ".svg": "copy" },
      bundle: true,
      format: "esm",
      target: "es2022",
    }),
  ]);
}
