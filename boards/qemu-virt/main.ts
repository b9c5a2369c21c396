// `npm run qemu`
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Command } from "commander";
import { reportFailure } from "../../firmware/cli/support/messages.ts";
import { buildImage, outputFolder } from "../image/build.ts";
import { requireTools, run } from "../image/host.ts";
import { escaped, machineArguments } from "./machine.ts";

const BOARD = "qemu-virt";
const QEMU = "qemu-system-aarch64";

interface Options {
  readonly headless?: boolean;
  readonly qmp?: string;
  readonly wav?: string;
  readonly stick?: string;
  readonly image?: string;
}

function window(): string {
  const offered = run(QEMU, ["-display", "help"]).split("\n");
  const found = ["gtk", "sdl", "cocoa"].find((name) => offered.includes(name));
  if (!found)
    throw new Error("QEMU has no window; use --headless, or on Debian run: sudo apt-get install qemu-system-gui");
  return found;
}

function speakers({ wav, headless }: Options): string {
  if (wav !== undefined) return `wav,path=${escaped(wav)}`;
  const offered = headless ? [] : run(QEMU, ["-audiodev", "help"]).split("\n");
  return ["sdl", "coreaudio", "pa", "alsa"].find((name) => offered.includes(name)) ?? "none";
}

async function boot(options: Options): Promise<void> {
  requireTools([QEMU]);
  const { headless, qmp, stick, image } = options;
  const display = headless ? "none" : window();
  const disk = image ?? join(outputFolder(BOARD), `${BOARD}.img`);
  if (!existsSync(disk)) {
    if (image !== undefined) throw new Error(`there is no image at ${image}`);
    await buildImage(BOARD);
  }
  const qemu = spawn(
    QEMU,
    [
      ...machineArguments({ disk, bootLoader: join(dirname(disk), "u-boot.bin"), sound: speakers(options) }),
      ...["-name", "Rooftop", "-display", display, "-monitor", "none", "-serial", "stdio"],
      ...(qmp === undefined ? [] : ["-qmp", `unix:${escaped(qmp)},server=on,wait=off`]),
      ...(stick === undefined
        ? []
        : [
            "-drive",
            `file=fat:${escaped(stick)},id=stick,if=none,format=raw,readonly=on`,
            "-device",
            "usb-storage,drive=stick",
          ]),
    ],
    { stdio: "inherit" },
  );
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => qemu.kill(signal));
  qemu.on("exit", (code) => (process.exitCode = code ?? 0));
}

await new Command("npm run qemu --")
  .description("Boot the qemu-virt image, after building it if there is none. What is stored stays in the image.")
  .option("--headless", "open no window")
  .option("--qmp <path>", "listen for QMP on this Unix socket")
  .option("--wav <file>", "write the sound there")
  .option("--stick <dir>", "plug in a USB stick that holds this folder")
  .option("--image <file>", "another image, with its u-boot.bin beside it")
  .addHelpText("after", "\nExample:\n  npm run qemu -- --headless --qmp qmp.sock")
  .action(boot)
  .parseAsync()
  .catch((error: unknown) => (process.exitCode = reportFailure(error)));
