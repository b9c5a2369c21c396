// Finds the front ends of the DVB adapters, and what each receives.
import { causeOf } from "../../ports/system-error.ts";
import { SourceError } from "../../ports/tuner.ts";
import { failedWith, isGone } from "../errno.ts";
import { numbered, type Device, type SystemCalls } from "../system-calls.ts";
import { DTV_ENUM_DELSYS, FE_CAN_QAM_AUTO, FE_GET_INFO, FrontendInfo } from "../uapi/dvb.ts";
import { oncePermitted } from "../waiting.ts";
import { SYSTEM_CODES, type Abilities } from "./attempts.ts";
import { getProperties } from "./properties.ts";

export interface Frontend extends Abilities {
  readonly adapter: number;
  readonly path: string;
  /** As its driver calls it. */
  readonly title: string;
  /** The nodes that filter and deliver its packets. */
  readonly demux: string;
  readonly dvr: string;
}

const ROOT = "/dev/dvb";

/** A failure of a tuner, in words for its owner. */
export function tunerError(name: string, error: unknown): SourceError {
  if (error instanceof SourceError) return error;
  const cause = isGone(error)
    ? "the tuner has been unplugged"
    : failedWith(error, "EBUSY")
      ? "another program is using the tuner"
      : failedWith(error, "EACCES")
        ? `permission denied; the user must be in the group that owns ${ROOT}, usually "video"`
        : causeOf(error);
  return new SourceError(`cannot use ${name}: ${cause}`);
}

async function describe(device: Device): Promise<Abilities & { readonly title: string }> {
  const info = FrontendInfo.create();
  await device.ioctl(FE_GET_INFO, info);
  const answer = (await getProperties(device, [DTV_ENUM_DELSYS])).get(DTV_ENUM_DELSYS);
  const codes = answer?.array("u.buffer.data").subarray(0, answer.get("u.buffer.len"));
  return {
    title: info.text("name"),
    systems: [...SYSTEM_CODES].filter(([, code]) => codes?.includes(code)).map(([system]) => system),
    findsQam: (info.get("caps") & FE_CAN_QAM_AUTO) !== 0,
  };
}

/** Those of one adapter or of all, without waking them, and why any others could not be asked. */
export async function listFrontends(
  system: SystemCalls,
  only?: number,
): Promise<{ frontends: Frontend[]; failures: unknown[] }> {
  const frontends: Frontend[] = [];
  const failures: unknown[] = [];
  for (const adapter of await numbered(system, ROOT, "adapter")) {
    if (adapter !== (only ?? adapter)) continue;
    const folder = `${ROOT}/adapter${adapter}`;
    const demuxes = await numbered(system, folder, "demux");
    for (const number of await numbered(system, folder, "frontend")) {
      const path = `${folder}/frontend${number}`;
      const demux = demuxes.includes(number) ? number : 0;
      const nodes = { demux: `${folder}/demux${demux}`, dvr: `${folder}/dvr${demux}` };
      let device: Device | undefined;
      try {
        device = await oncePermitted(() => system.open(path, "read"));
        frontends.push({ adapter, path, ...nodes, ...(await describe(device)) });
      } catch (error) {
        failures.push(error);
      }
      await device?.close();
    }
  }
  return { frontends, failures };
}
