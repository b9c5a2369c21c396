// Debian's arm64 packages, fetched by an apt of our own. Nothing is installed on the host, and no package script runs.
import { existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { cached, cachePath, run, say } from "./host.ts";

/** Programs come from the first release that has Node 20. The kernel and boot loader are those that QEMU 7.2 boots. */
export const RELEASES = { programs: "trixie", boot: "bookworm" } as const;

const KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg";
const LISTS_LAST_MS = 24 * 3600 * 1000;

export interface Package {
  readonly name: string;
  readonly version: string;
  /** Where it is unpacked. */
  readonly folder: string;
}

/** Those that the host's apt uses, unless the environment names others. */
function mirrors(): { main: string; security: string } {
  const targets = run("apt-get", ["indextargets", "--format", "$(LABEL) $(REPO_URI)"]).split("\n");
  const labelled = (label: string): string | undefined =>
    targets.find((line) => line.startsWith(`${label} `))?.slice(label.length + 1);
  const main = process.env.ROOFTOP_DEBIAN_MIRROR ?? labelled("Debian");
  if (!main || !existsSync(KEYRING))
    throw new Error(
      "cannot find Debian's archive; run apt-get update, or on another system install debian-archive-keyring and set ROOFTOP_DEBIAN_MIRROR",
    );
  return { main, security: labelled("Debian-Security") ?? `${main.replace(/\/$/, "")}-security` };
}

export class Archive {
  private readonly home: string;

  constructor(
    readonly release: string,
    architecture = "arm64",
  ) {
    const home = (this.home = cachePath(`apt-${release}-${architecture}`));
    const stamp = join(home, "updated");
    if (existsSync(stamp) && Date.now() - statSync(stamp).mtimeMs < LISTS_LAST_MS) return;
    say(`Reading the lists of Debian ${release}`);
    for (const folder of ["lists/partial", "archives/partial", "empty"])
      mkdirSync(join(home, folder), { recursive: true });
    const { main, security } = mirrors();
    const line = (uri: string, suite: string): string =>
      `deb [signed-by=${KEYRING}] ${uri} ${suite} main non-free-firmware\n`;
    const settings = {
      "APT::Architecture": architecture,
      "Acquire::Languages": "none",
      "Acquire::Retries": "3",
      "Dir::State": home,
      "Dir::Cache": home,
      "Dir::State::status": join(home, "status"),
      "Dir::Etc::SourceList": join(home, "sources.list"),
      "Dir::Etc::SourceParts": join(home, "empty"),
      "Dir::Etc::PreferencesParts": join(home, "empty"),
    };
    const lines = Object.entries(settings).map(([name, value]) => `${name} "${value}";\n`);
    writeFileSync(join(home, "apt.conf"), `${lines.join("")}APT::Architectures { "${architecture}"; };\n`);
    writeFileSync(join(home, "sources.list"), line(main, release) + line(security, `${release}-security`));
    writeFileSync(join(home, "status"), "");
    this.apt("update", "--error-on=any");
    writeFileSync(stamp, "");
  }

  /** The names of these packages and of all that they depend on. */
  withDependencies(names: readonly string[]): string[] {
    return this.files("install", "--no-install-recommends", ...names).map((file) => file.split("_")[0] ?? "");
  }

  fetch(names: readonly string[]): Package[] {
    if (names.length === 0) return [];
    const files = this.files("download", ...names).map((file) => join(this.home, "archives", file));
    const missing = files.filter((file) => !existsSync(file)).map((file) => basename(file).split("_")[0] ?? "");
    if (missing.length > 0) say(`Fetching ${missing.length > 3 ? `${missing.length} packages` : missing.join(", ")}`);
    if (missing.length > 0) this.apt("download", ...missing);
    return files.map((file) => {
      const [name = "", version = ""] = decodeURIComponent(basename(file)).split("_");
      const folder = cached(join("unpacked", name), basename(file), (path) => run("dpkg-deb", ["-x", file, path]));
      return { name, version, folder };
    });
  }

  private files(...command: string[]): string[] {
    // Elsewhere than in the archives, since apt leaves out what it finds in its working folder.
    const options = { env: { APT_CONFIG: join(this.home, "apt.conf") }, cwd: join(this.home, "empty") };
    const lines = run(
      "apt-get",
      ["-qq", "-y", "--print-uris", "-o", `Dir::Cache::Archives=${options.cwd}`, ...command],
      options,
    );
    return lines.split("\n").flatMap((line) => line.split(" ")[1] ?? []);
  }

  private apt(...command: string[]): void {
    run("apt-get", ["-qq", ...command], {
      env: { APT_CONFIG: join(this.home, "apt.conf") },
      cwd: join(this.home, "archives"),
    });
  }
}
