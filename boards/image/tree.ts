import { copyFileSync, lstatSync, mkdirSync, readdirSync, readlinkSync, symlinkSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import type { Package } from "./debian.ts";
import { run } from "./host.ts";

const LIBRARY_FOLDERS = ["usr/lib/aarch64-linux-gnu", "usr/lib"];

/** The paths of everything but folders, without following links. */
export function filesUnder(root: string, folder = ""): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    return entry.isDirectory() ? filesUnder(root, path) : [path];
  });
}

/** The files of some packages, from which an image takes only those that it needs. Paths have no leading slash. */
export class Tree {
  /** The packages of which something has been taken. */
  readonly used = new Set<Package>();
  private readonly owners = new Map<string, Package>();

  constructor(packages: readonly Package[]) {
    for (const owner of packages) for (const path of filesUnder(owner.folder)) this.owners.set(path, owner);
  }

  matching(pattern: RegExp): string[] {
    return [...this.owners.keys()].filter((path) => pattern.test(path));
  }

  /** Where a file lies on the host. */
  take(path: string): string {
    const owner = this.owners.get(path);
    if (!owner) throw new Error(`no package has ${path}`);
    this.used.add(owner);
    return join(owner.folder, path);
  }

  /** Where a file lies on the host, whose folder is a link to another package's. */
  takeThroughLink(folder: string, name: string): string {
    return this.take(posix.join(posix.dirname(folder), readlinkSync(this.take(folder)), name));
  }

  /** Copies a file to the same place under `root`, with what it links to. Returns the real file, unless it was there. */
  copy(path: string, root: string): string | undefined {
    const [source, target] = [this.take(path), join(root, path)];
    if (lstatSync(target, { throwIfNoEntry: false })) return undefined;
    mkdirSync(dirname(target), { recursive: true });
    if (!lstatSync(source).isSymbolicLink()) {
      copyFileSync(source, target);
      return target;
    }
    const link = readlinkSync(source);
    symlinkSync(link, target);
    const linked = posix.resolve("/", posix.dirname(path), link).slice(1);
    return this.owners.has(linked) ? this.copy(linked, root) : undefined;
  }

  /** Copies a program or library with every library that it needs. */
  copyProgram(path: string, root: string): void {
    const file = this.copy(path, root);
    for (const [, name = ""] of file ? run("readelf", ["-d", file]).matchAll(/\(NEEDED\).*\[(.+)\]/g) : []) {
      const usual = LIBRARY_FOLDERS.map((folder) => `${folder}/${name}`).find((place) => this.owners.has(place));
      const found = usual ?? this.matching(/^usr\/lib\//).find((place) => posix.basename(place) === name);
      if (!found) throw new Error(`no package has ${name}, which ${path} needs`);
      this.copyProgram(found, root);
      // Debian finds some of these through links that a package script makes.
      const link = join(root, LIBRARY_FOLDERS[0] ?? "", name);
      if (!usual && !lstatSync(link, { throwIfNoEntry: false })) symlinkSync(`/${found}`, link);
    }
  }
}
