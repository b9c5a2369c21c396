import { cpSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { run } from "../image/host.ts";
import type { Recipe } from "../image/recipe.ts";

const TV_HAT_TUNER = "drivers/media/dvb-frontends/cxd2880";
const own = (file: string): string => join(import.meta.dirname, file);

export const recipe: Recipe = {
  setup: { largestScreen: { width: 1280, height: 720 }, soundLead: 0.4, stationService: 3 },
  tools: ["dtc"],
  bootPackages: ["u-boot-rpi", "raspi-firmware"],
  diskModules: ["bcm2835", "sdhci_iproc"],
  modules: [
    ...[
      "vc4",
      "i2c_bcm2835",
      "i2c_brcmstb",
      "snd_soc_hdmi_codec",
      "snd_usb_audio",
      "bcm2835_wdt",
      "bcm2835_rng",
      "iproc_rng200",
    ],
    ...[
      "raspberrypi_cpufreq",
      "cpufreq_dt",
      "bcm2835_thermal",
      "bcm2711_thermal",
      "reset_raspberrypi",
      "gpio_regulator",
      "fixed",
    ],
    ...[
      "dwc2",
      "phy_generic",
      "spi_bcm2835",
      "drivers/media/rc/",
      "drivers/media/tuners/",
      "drivers/media/dvb-frontends/",
    ],
    ...["dvb-usb", "dvb-usb-v2", "siano", "em28xx", "au0828", "cx231xx", "as102"].map(
      (name) => `drivers/media/usb/${name}/`,
    ),
    ...["drivers/media/common/siano/", "cx25840", "tvp5150"],
  ],
  extraDrivers: [
    { folder: TV_HAT_TUNER, symbol: "CONFIG_DVB_CXD2880" },
    {
      folder: "drivers/media/spi",
      symbol: "CONFIG_CXD2880_SPI_DRV",
      defines: ["CONFIG_DVB_CXD2880"],
      includes: [TV_HAT_TUNER],
    },
  ],
  firmwarePackages: ["firmware-misc-nonfree", "firmware-siano", "firmware-linux-free"],
  kernelArguments: "console=ttyS1,115200 cma=64M",
  // The Pi's own firmware passes on a tree that it has fitted to the board. QEMU has no such firmware, and
  // resets as soon as its watchdog is armed.
  findDeviceTree: [
    "setenv tree ${fdt_addr}",
    'if test -z "${fdt_addr}"; then',
    "  load ${devtype} ${devnum}:1 ${fdt_addr_r} ${fdtfile}",
    "  setenv tree ${fdt_addr_r}",
    '  setenv bootargs "${bootargs} EMULATED=1 module_blacklist=bcm2835_wdt"',
    "fi",
  ].join("\n"),
  bootFiles(boot, { partition, beside }) {
    for (const path of boot.matching(/^usr\/lib\/raspi-firmware\/(bootcode\.bin|start4?\.elf|fixup4?\.dat)$/))
      cpSync(boot.take(path), join(partition, basename(path)));
    for (const model of [3, 4])
      cpSync(boot.take(`usr/lib/u-boot/rpi_${model}/u-boot.bin`), join(partition, `u-boot-pi${model}.bin`));
    cpSync(join(partition, "u-boot-pi3.bin"), join(beside, "u-boot.bin"));
    cpSync(own("config.txt"), join(partition, "config.txt"));
    for (const path of boot.matching(/\/broadcom\/bcm(2837-rpi-3|2711-rpi-4)[^/]*\.dtb$/)) {
      const source =
        run("dtc", ["-q", "-I", "dtb", "-O", "dts", boot.take(path)]) + readFileSync(own("header.dtsi"), "utf8");
      const tree = join(partition, basename(path));
      run("dtc", ["-q", "-I", "dts", "-O", "dtb", "-o", tree, "-"], { input: source });
      cpSync(tree, join(partition, "broadcom", basename(path)));
    }
  },
};
