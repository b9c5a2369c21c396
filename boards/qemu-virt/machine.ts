import { SCREEN } from "./recipe.ts";

export interface Machine {
  readonly disk: string;
  readonly bootLoader: string;
  /** QEMU's sound back end, with its options. */
  readonly sound: string;
}

/** A comma in the value of one of QEMU's options is written twice. */
export const escaped = (value: string): string => value.replaceAll(",", ",,");

/** QEMU's arguments for the board, which has no network. A USB stick can be plugged in through QMP. */
export function machineArguments({ disk, bootLoader, sound }: Machine): string[] {
  return [
    ...["-M", "virt", "-cpu", "cortex-a53", "-smp", "2", "-m", "512", "-nic", "none", "-bios", bootLoader],
    ...["-drive", `file=${escaped(disk)},if=virtio,format=raw`],
    ...["-device", `virtio-gpu-pci,xres=${SCREEN.width},yres=${SCREEN.height}`, "-device", "virtio-keyboard-pci"],
    ...[
      "-audiodev",
      `${sound},id=sound,out.frequency=48000`,
      "-device",
      "intel-hda",
      "-device",
      "hda-output,audiodev=sound",
    ],
    ...["-device", "i6300esb", "-action", "watchdog=reset", "-device", "qemu-xhci"],
  ];
}
