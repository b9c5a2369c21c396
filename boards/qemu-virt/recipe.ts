import { cpSync } from "node:fs";
import { join } from "node:path";
import type { Recipe } from "../image/recipe.ts";

export const SCREEN = { width: 800, height: 450 };

/** Emulated SIMD is some thirty times slower than real, so all is small. */
export const recipe: Recipe = {
  setup: { largestScreen: SCREEN, soundLead: 0.6, stationService: 3 },
  bootPackages: ["u-boot-qemu"],
  diskModules: ["virtio_pci", "virtio_blk"],
  modules: ["virtio_gpu", "virtio_input", "snd_hda_intel", "snd_hda_codec_generic", "i6300esb"],
  // The Cortex-A53 needs no isolation of page tables, and that and the self-tests of ciphers are slow to emulate.
  kernelArguments: "console=ttyAMA0 kpti=0 cryptomgr.notests audit=0 EMULATED=1",
  findDeviceTree: "setenv tree ${fdtcontroladdr}",
  bootFiles(boot, { beside }) {
    cpSync(boot.take("usr/lib/u-boot/qemu_arm64/u-boot.bin"), join(beside, "u-boot.bin"));
  },
};
