// The part of a slot that is Rooftop's own, with its packages from npm.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../firmware/runtime/package-path.ts";
import { FONT_FILES } from "../../firmware/runtime/screen/fonts.ts";
import { PATHS, type Identity } from "../linux/setup.ts";
import { cached, emptyFolder, run, say } from "./host.ts";
import { squash } from "./system.ts";
import { filesUnder } from "./tree.ts";

const MANIFESTS = ["package.json", "package-lock.json"];
const UNUSED = /\.(woff2?|ttf|png|map|d\.[cm]?ts)$/;

/** A folder with arm64's `node_modules`, less the fonts that are never drawn with. */
function fetchModules(): string {
  const inputs = [MANIFESTS.map((file) => readFileSync(packagePath(file), "utf8")), FONT_FILES];
  return cached("node-modules", inputs, (folder) => {
    say("Fetching the packages from npm");
    for (const file of MANIFESTS) cpSync(packagePath(file), join(folder, file));
    run("npm", ["ci", "--omit=dev", "--ignore-scripts", "--no-audit", "--cpu=arm64", "--os=linux", "--libc=glibc"], {
      cwd: folder,
    });
    const modules = join(folder, "node_modules");
    for (const file of filesUnder(modules))
      if (UNUSED.test(file) && !FONT_FILES.includes(file)) rmSync(join(modules, file));
  });
}

function creditModules(folder: string): string {
  const lock = JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8")) as {
    packages: Record<string, { name?: string; version: string; license?: string }>;
  };
  const present = Object.entries(lock.packages).filter(([path]) => existsSync(join(folder, path, "package.json")));
  return present
    .map(
      ([path, { name = path.replace(/.*node_modules\//, ""), version, license = "see its folder" }]) =>
        `${name}\t${version}\t${license}\n`,
    )
    .join("");
}

export interface FirmwareOptions {
  readonly identity: Identity;
  /** The owner's public key, as PEM. */
  readonly key: string | undefined;
  readonly forTests: boolean;
  /** The lines for Debian's packages. */
  readonly credits: string;
}

/** Writes `file`, and returns the list of every package in the image. */
export function buildFirmware(file: string, { identity, key, forTests, credits }: FirmwareOptions): string {
  const modules = fetchModules();
  const root = emptyFolder(`${file}.root`);
  cpSync(join(modules, "node_modules"), join(root, "node_modules"), { recursive: true, verbatimSymlinks: true });
  for (const path of ["package.json", "LICENSE", "dist", "firmware/station/clips"])
    cpSync(packagePath(path), join(root, path), { recursive: true });
  for (const script of forTests ? ["init", "test-image"] : ["init"])
    cpSync(packagePath(`boards/linux/system/${script}`), join(root, "system", script));
  const list = `package\tversion\tlicences\n${creditModules(modules)}${credits}`;
  writeFileSync(join(root, "packages.tsv"), list);
  writeFileSync(join(root, PATHS.identity), JSON.stringify(identity));
  if (key !== undefined) writeFileSync(join(root, PATHS.key), key);
  squash(root, file);
  rmSync(root, { recursive: true });
  return list;
}
