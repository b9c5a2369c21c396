// The part of a slot that comes from Debian: the root file system, and the RAM disk that finds it.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { packagePath } from "../../firmware/runtime/package-path.ts";
import { Archive, RELEASES, type Package } from "./debian.ts";
import { cached, emptyFolder, run, say } from "./host.ts";
import type { Kernel } from "./kernel.ts";
import type { Recipe } from "./recipe.ts";
import { filesUnder, Tree } from "./tree.ts";

const PACKAGES = ["busybox-static", "nodejs", "ffmpeg", "libasound2t64", "rtl-sdr"];
/** Large dependencies that nothing here links to. */
const NEVER_LINKED = /^(mesa-|libllvm|libgl1-mesa|libglx-mesa|libz3|fonts-|perl)/;
const LIBRARIES = "usr/lib/aarch64-linux-gnu";
/** The libraries are opened by name, or by Node's add-ons. */
const PROGRAMS = [
  ...["node", "ffmpeg", "rtl_tcp"].map((name) => `usr/bin/${name}`),
  ...["libasound.so.2", "libdl.so.2", "libpthread.so.0", "librt.so.1"].map((name) => `${LIBRARIES}/${name}`),
  "usr/lib/ld-linux-aarch64.so.1",
];
/** Debian's Node keeps some of its built-in modules in other packages. */
const DATA =
  /^usr\/share\/(alsa\/|common-licenses\/|nodejs\/(acorn|acorn-walk|cjs-module-lexer|minimatch|undici)\/.*\.js$)/;
const BUSYBOX = "usr/bin/busybox";
// prettier-ignore
const COMMANDS = [
  "cat", "chown", "dmesg", "find", "grep", "ip", "kill", "ls", "mdev", "mkdir", "modprobe", "mount", "reboot", "rm", "seq",
  "setsid", "sh", "sleep", "sort", "start-stop-daemon", "sync", "touch", "tr", "umount", "xargs",
];
const MOUNT_POINTS = ["boot", "data", "dev", "opt/rooftop", "proc", "run", "slot", "sys", "tmp"];
const ROOT_MODULES = ["ext4", "crc32c_generic", "loop", "squashfs"];
const COMMON_MODULES = [
  "vfat",
  "exfat",
  "nls_cp437",
  "nls_ascii",
  "nls_utf8",
  "evdev",
  "usbhid",
  "hid_generic",
  "usb_storage",
  "uas",
  "sd_mod",
  "xhci_pci",
];
const SCRIPTS = packagePath("boards/linux/system");

/** LZ4 packs less than zstd, but a small processor unpacks it several times as fast. */
export function squash(folder: string, file: string): void {
  run("mksquashfs", [folder, file, "-noappend", "-all-root", "-no-xattrs", "-quiet", "-comp", "lz4"]);
}

/** A line for each package, and its copyright file under `root`. */
function creditPackages(packages: Iterable<Package>, all: Tree, root: string): string {
  const lines = [...packages].map(({ name, version }) => {
    // Where a package's documents are a link to another's, so is its licence.
    const [path = `usr/share/doc/${name}`] = all.matching(
      new RegExp(`^usr/share/doc/${name.replaceAll("+", "\\+")}/copyright$`),
    );
    const text = readFileSync(
      path.endsWith("copyright") ? all.take(path) : all.takeThroughLink(path, "copyright"),
      "utf8",
    );
    mkdirSync(join(root, "usr/share/doc", name), { recursive: true });
    writeFileSync(join(root, "usr/share/doc", name, "copyright"), text);
    const licences = new Set(Array.from(text.matchAll(/^License: *(\S.*)$/gm), ([, licence]) => licence));
    return `${name}\t${version}\t${[...licences].join("; ") || "see its copyright file"}\n`;
  });
  return lines.sort().join("");
}

function makeRamDisk(recipe: Recipe, kernel: Kernel, tree: Tree, root: string): Buffer {
  const modules = [...ROOT_MODULES, ...recipe.diskModules];
  tree.copy(BUSYBOX, root);
  kernel.install(modules, root);
  writeFileSync(join(root, "modules"), modules.join("\n"));
  cpSync(join(SCRIPTS, "early-init"), join(root, "init"));
  const files = filesUnder(root);
  const folders = new Set(
    files.flatMap((file) => Array.from(file.matchAll(/\//g), ({ index }) => file.slice(0, index))),
  );
  run("cpio", ["-o", "-H", "newc", "-R", "0:0", "-F", "../ram.cpio"], {
    cwd: root,
    input: [...folders, ...files].join("\n"),
  });
  return gzipSync(readFileSync(join(root, "../ram.cpio")));
}

/** A folder with `system.squashfs`, `initrd` and `packages.tsv`. `booting` are the packages that the boot partition draws on. */
export function buildSystem(recipe: Recipe, kernel: Kernel, booting: readonly Package[]): string {
  const archive = new Archive(RELEASES.programs);
  const names = archive.withDependencies(PACKAGES).filter((name) => !NEVER_LINKED.test(name));
  const packages = archive.fetch([...names, "base-files", ...(recipe.firmwarePackages ?? [])]);
  const scripts = ["early-init", ...filesUnder(SCRIPTS, "etc")].map((file) =>
    readFileSync(join(SCRIPTS, file), "utf8"),
  );
  const inputs = [packages, booting, kernel.package, recipe, scripts, readFileSync(import.meta.filename, "utf8")];
  return cached("system", inputs, (folder) => {
    say("Packing the system");
    const tree = new Tree([...packages, ...booting, kernel.package]);
    const root = emptyFolder(join(folder, "root"));
    for (const path of [...MOUNT_POINTS, "usr/lib"]) mkdirSync(join(root, path), { recursive: true });
    for (const [link, target] of Object.entries({ bin: "usr/bin", sbin: "usr/bin", lib: "usr/lib" }))
      symlinkSync(target, join(root, link));
    for (const path of PROGRAMS) tree.copyProgram(path, root);
    for (const path of [BUSYBOX, ...tree.matching(DATA)]) tree.copy(path, root);
    for (const command of COMMANDS) symlinkSync("busybox", join(root, "usr/bin", command));
    cpSync(join(SCRIPTS, "etc"), join(root, "etc"), { recursive: true });

    const asked = new Set(kernel.install([...COMMON_MODULES, ...recipe.modules], root, recipe.extraDrivers));
    for (const path of tree.matching(/^usr\/lib\/firmware\//))
      if (asked.has(path.replace("usr/lib/firmware/", ""))) tree.copy(path, root);
    writeFileSync(join(folder, "initrd"), makeRamDisk(recipe, kernel, tree, emptyFolder(join(folder, "ram"))));
    writeFileSync(
      join(folder, "packages.tsv"),
      creditPackages(new Set([...tree.used, ...booting, kernel.package]), tree, root),
    );
    squash(root, join(folder, "system.squashfs"));
    for (const scratch of ["root", "ram", "ram.cpio"]) rmSync(join(folder, scratch), { recursive: true });
  });
}
