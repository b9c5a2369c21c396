import type { BoxSetup } from "../linux/setup.ts";
import type { Tool } from "./host.ts";
import type { Tree } from "./tree.ts";

/** A driver that is in the kernel's sources, but that Debian does not build. */
export interface ExtraDriver {
  /** From the top of the sources. */
  readonly folder: string;
  /** The configuration symbol that builds it. */
  readonly symbol: string;
  /** The symbols of other such drivers that it uses, and the folders of their headers. */
  readonly defines?: readonly string[];
  readonly includes?: readonly string[];
}

/** What a board's `recipe.ts` exports as `recipe`. */
export interface Recipe {
  /** What the firmware is told of the board. */
  readonly setup: BoxSetup;
  /** What `bootFiles` runs. */
  readonly tools?: readonly Tool[];
  /** Debian's packages with the boot loader and what else `bootFiles` needs. */
  readonly bootPackages: readonly string[];
  /** The modules that reach the disk. */
  readonly diskModules: readonly string[];
  /** The other modules, by name or as a folder of the kernel's tree that ends in a slash. Those wanted are loaded. */
  readonly modules: readonly string[];
  readonly extraDrivers?: readonly ExtraDriver[];
  /** Debian's packages of device firmware. What the modules ask for is taken from them. */
  readonly firmwarePackages?: readonly string[];
  readonly kernelArguments: string;
  /** Commands for U-Boot that leave the address of a device tree in `tree`. */
  readonly findDeviceTree: string;
  /** Fills the boot partition, and the folder `beside` the image with what an emulator needs. `boot` has the kernel too. */
  bootFiles(boot: Tree, folders: { readonly partition: string; readonly beside: string }): void;
}
