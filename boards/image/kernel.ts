import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Archive, RELEASES, type Package } from "./debian.ts";
import { cached, emptyFolder, run, say } from "./host.ts";
import type { ExtraDriver } from "./recipe.ts";
import { filesUnder } from "./tree.ts";

const IMAGE_PACKAGE = /^linux-image-(\d+\.\d+)(.*)-arm64$/;
const HOST_ARCHITECTURES: Partial<Record<string, string>> = { x64: "amd64", arm64: "arm64" };

const moduleName = (path: string): string => basename(path, ".ko").replaceAll("-", "_");

/** Debian's current arm64 kernel, and its modules. */
export class Kernel {
  readonly package: Package;
  /** Such as 6.1.0-40-arm64. */
  readonly release: string;
  private readonly series: string;
  private readonly modules: string;
  /** By a module's path, the paths of all that it needs. */
  private readonly needs = new Map<string, string[]>();
  private readonly builtIn: ReadonlySet<string>;

  constructor(private readonly archive: Archive) {
    const [image] = archive.fetch(
      archive.withDependencies(["linux-image-arm64"]).filter((name) => IMAGE_PACKAGE.test(name)),
    );
    if (!image) throw new Error("Debian's linux-image-arm64 names no kernel");
    this.package = image;
    this.release = image.name.replace("linux-image-", "");
    this.series = IMAGE_PACKAGE.exec(image.name)?.[1] ?? "";
    this.modules = join(image.folder, "lib/modules", this.release);
    if (!existsSync(join(this.modules, "modules.dep"))) run("depmod", ["-b", image.folder, this.release]);
    for (const [path = "", needs = ""] of this.lines("modules.dep").map((line) => line.split(":")))
      this.needs.set(path, needs.split(" ").filter(Boolean));
    this.builtIn = new Set(this.lines("modules.builtin").map(moduleName));
  }

  get image(): string {
    return join(this.package.folder, "boot", `vmlinuz-${this.release}`);
  }

  /** Puts modules, with all that they need, under `root`. Returns the device firmware that they may ask for. */
  install(wanted: readonly string[], root: string, drivers: readonly ExtraDriver[] = []): string[] {
    const target = join(root, "lib/modules", this.release);
    const built = drivers.flatMap((driver) => this.build(driver));
    const own = new Set(built.map(moduleName));
    const neededByBuilt = built.flatMap((file) =>
      run("modinfo", ["-F", "depends", file]).trim().split(",").filter(Boolean),
    );
    const paths = [...wanted, ...neededByBuilt.filter((name) => !own.has(moduleName(name)))].flatMap((name) =>
      this.find(name),
    );
    const all = new Set(paths.flatMap((path) => [path, ...(this.needs.get(path) ?? [])]));
    for (const path of [...all, "modules.builtin", "modules.builtin.modinfo", "modules.order"])
      cpSync(join(this.modules, path), join(target, path));
    for (const file of built) cpSync(file, join(target, "extra", basename(file)));
    run("depmod", ["-b", root, this.release]);
    return [...new Set(run("modinfo", ["-F", "firmware", ...[...all].map((path) => join(target, path))]).split("\n"))];
  }

  private lines(file: string): string[] {
    return readFileSync(join(this.modules, file), "utf8").trim().split("\n");
  }

  private find(wanted: string): string[] {
    const paths = [...this.needs.keys()].filter((path) =>
      wanted.endsWith("/") ? path.startsWith(`kernel/${wanted}`) : moduleName(path) === moduleName(wanted),
    );
    if (paths.length === 0 && !this.builtIn.has(moduleName(wanted)))
      throw new Error(`the kernel has no module ${wanted}`);
    return paths;
  }

  private build({ folder, symbol, defines = [], includes = [] }: ExtraDriver): string[] {
    const result = cached(`driver-${symbol}`, [this.package.version, folder], (draft) => {
      say(`Building ${folder}`);
      cpSync(join(this.sources(), folder), draft, { recursive: true });
      const flags = `KCFLAGS=${[symbol, ...defines].map((name) => `-D${name}_MODULE`).join(" ")} ${includes.map((inner) => `-I${join(this.sources(), inner)}`).join(" ")}`;
      const tools = ["ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-", "CC=aarch64-linux-gnu-gcc-12"];
      run("make", ["-j2", "-C", this.headers(), `M=${draft}`, ...tools, flags, `${symbol}=m`, "modules"]);
    });
    return filesUnder(result).flatMap((file) => (file.endsWith(".ko") ? [join(result, file)] : []));
  }

  /** The media drivers alone. */
  private sources(): string {
    return cached("media-sources", this.package.version, (draft) => {
      const name = `linux-source-${this.series}`;
      const [{ folder } = { folder: "" }] = this.archive.fetch([name]);
      const from = join(folder, "usr/src", `${name}.tar.xz`);
      run("tar", ["-xf", from, "-C", emptyFolder(draft), "--strip-components=1", `${name}/drivers/media`]);
    });
  }

  /** The headers for arm64, with the build's tools for the host. They expect to lie under the root folder. */
  private headers(): string {
    const own = `linux-headers-${this.release}`;
    const common = own.replace(/arm64$/, "common");
    const root = cached("headers", this.package.version, (draft) => {
      const host = new Archive(RELEASES.boot, HOST_ARCHITECTURES[process.arch] ?? process.arch);
      for (const { folder } of [...this.archive.fetch([own, common]), ...host.fetch([`linux-kbuild-${this.series}`])])
        cpSync(folder, draft, { recursive: true, verbatimSymlinks: true });
    });
    writeFileSync(join(root, "usr/src", own, "Makefile"), `include ${join(root, "usr/src", common, "Makefile")}\n`);
    return join(root, "usr/src", own);
  }
}
