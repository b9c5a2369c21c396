import { SECTOR_BYTES, STATE_SECTOR } from "../linux/update/boot-state.ts";
import type { Recipe } from "./recipe.ts";

const hex = (value: number): string => `0x${value.toString(16)}`;

/**
 * For Debian's U-Boot, which has no boot counter of its own. A try is counted before it is made, and whatever fails ends in
 * a reset, so a slot that never reports itself healthy runs out of tries.
 */
export function bootScript({ findDeviceTree, kernelArguments }: Recipe): string {
  const sector = `\${ramdisk_addr_r} ${hex(STATE_SECTOR)} 1`;
  return `
\${devtype} dev \${devnum}
\${devtype} read ${sector}
env import -t \${ramdisk_addr_r} ${hex(SECTOR_BYTES)} slot tries tried
if test "\${slot}" != b; then setenv slot a; fi
setenv chosen \${slot}
if test -n "\${tries}"; then
  setenv trial over
  if test \${tries} -gt 0; then
    setexpr tries \${tries} - 1
    mw.b \${ramdisk_addr_r} 0 ${hex(SECTOR_BYTES)}
    env export -t \${ramdisk_addr_r} slot tries tried
    if \${devtype} write ${sector}; then
      setenv trial new
      if test \${slot} = a; then setenv chosen b; else setenv chosen a; fi
    fi
  fi
fi
if test \${chosen} = a; then setenv place \${devnum}:2; else setenv place \${devnum}:3; fi
setenv bootargs "${kernelArguments} quiet panic=2 vt.global_cursor_default=0 SLOT=\${chosen} TRIAL=\${trial}"
echo "rooftop: booting slot \${chosen}"
${findDeviceTree}
if load \${devtype} \${place} \${kernel_addr_r} kernel && load \${devtype} \${place} \${ramdisk_addr_r} initrd; then
  booti \${kernel_addr_r} \${ramdisk_addr_r}:\${filesize} \${tree}
fi
sleep 2
reset
`;
}
