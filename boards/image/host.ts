// The programs of the machine that builds or runs an image.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";

/** Debian's package for each. */
const PACKAGES = {
  "aarch64-linux-gnu-gcc-12": "gcc-12-aarch64-linux-gnu",
  "apt-get": "apt",
  cpio: "cpio",
  depmod: "kmod",
  "dpkg-deb": "dpkg",
  dtc: "device-tree-compiler",
  make: "make",
  mcopy: "mtools",
  mformat: "mtools",
  mke2fs: "e2fsprogs",
  mkimage: "u-boot-tools",
  mksquashfs: "squashfs-tools",
  modinfo: "kmod",
  npm: "npm",
  "qemu-system-aarch64": "qemu-system-arm",
  readelf: "binutils",
  sfdisk: "fdisk",
  tar: "tar",
  xz: "xz-utils",
} as const;

export type Tool = keyof typeof PACKAGES;

/** Several are in folders that only root has on its path. */
const PATH = [process.env.PATH ?? "", "/usr/sbin", "/sbin"].join(delimiter);

export const BUILD_FOLDER = resolve(process.env.ROOFTOP_BUILD ?? "build");
export const cachePath = (...parts: string[]): string => join(BUILD_FOLDER, "cache", ...parts);

export function requireTools(tools: readonly Tool[]): void {
  const missing = tools.filter((tool) => !PATH.split(delimiter).some((folder) => existsSync(join(folder, tool))));
  if (missing.length === 0) return;
  const packages = [...new Set(missing.map((tool) => PACKAGES[tool]))].join(" ");
  throw new Error(`cannot find ${missing.join(", ")}; on Debian, run: sudo apt-get install ${packages}`);
}

/** Returns its standard output, and throws the end of what it said if it fails. */
export function run(
  tool: Tool,
  args: readonly string[],
  options: { cwd?: string; input?: string; env?: Record<string, string> } = {},
): string {
  requireTools([tool]);
  const env = { ...process.env, PATH, LC_ALL: "C", ...options.env };
  const { status, stdout, stderr, error } = spawnSync(tool, args, {
    ...options,
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0)
    throw new Error(`${tool} failed: ${error?.message ?? stderr.trim().split("\n").slice(-8).join("\n")}`);
  return stdout;
}

export function emptyFolder(path: string): string {
  rmSync(path, { recursive: true, force: true });
  mkdirSync(path, { recursive: true });
  return path;
}

/** A file or folder that is made once for each `inputs`. One whose making was cut off is not taken for whole. */
export function cached(name: string, inputs: unknown, make: (path: string) => void): string {
  const path = cachePath(`${name}-${createHash("sha256").update(JSON.stringify(inputs)).digest("hex").slice(0, 12)}`);
  if (existsSync(path)) return path;
  const draft = `${path}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(dirname(draft), { recursive: true });
  make(draft);
  renameSync(draft, path);
  return path;
}

export function say(step: string): void {
  console.error(step);
}
