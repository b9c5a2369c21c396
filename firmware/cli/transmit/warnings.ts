import { SourceError } from "../../../hal/ports/tuner.ts";
import { mainStreams } from "../../runtime/reception/main-streams.ts";
import type { Service } from "../../runtime/reception/service.ts";
import type { FrameContent } from "../../station/isdb/unit.ts";
import { PmtEditor } from "../../station/warnings/pmt-editor.ts";
import { cuesAt, WarningScript, type Cue, type EmergencyCue } from "../../station/warnings/script.ts";
import type { TransmitOptions } from "../transmit-options.ts";

/** Frames after a cue's last moment, for its pages or its end to go out. */
const CLOSING_FRAMES = 5;

function carrierOf({ serviceId }: EmergencyCue, services: readonly Service[]): Service {
  const service = services.find((one) =>
    serviceId === undefined ? mainStreams(one).video : one.serviceId === serviceId,
  );
  const chosen = service ?? (serviceId === undefined ? services[0] : undefined);
  if (chosen) return chosen;
  throw new SourceError(
    `the emergency needs a service to announce it, and there is ${serviceId === undefined ? "none" : `no service ${serviceId}`}`,
  );
}

/** What `--warning`, `--alarm` and `--broadcaster` add to the frames. */
export class Warnings {
  /** The signal must last this long, even if its sources do not. */
  readonly seconds: number;
  private readonly script: WarningScript;
  private readonly editors = new Map<number, { readonly editor: PmtEditor; readonly cues: EmergencyCue[] }>();

  constructor(
    { warning = [], alarm, broadcaster }: TransmitOptions,
    services: readonly Service[],
    frameSeconds: number,
  ) {
    const cues: Cue[] = [...warning, ...(alarm ? [{ kind: "alarm", from: 0, to: Infinity } as const] : [])];
    this.script = new WarningScript(cues, frameSeconds, broadcaster);
    const lastMoments = warning.map(({ from, to }) => (to < Infinity ? to : from) + CLOSING_FRAMES * frameSeconds);
    this.seconds = Math.max(0, ...lastMoments);
    for (const cue of warning.filter((one) => one.kind === "emergency")) {
      const { serviceId, pmtPid } = carrierOf(cue, services);
      const entry = this.editors.get(serviceId) ?? { editor: new PmtEditor(pmtPid, serviceId), cues: [] };
      entry.cues.push(cue);
      this.editors.set(serviceId, entry);
    }
  }

  /** Takes the next frame's packets, for each layer of each unit. */
  addTo(frame: readonly Uint8Array[][]): FrameContent[] {
    for (const { editor, cues } of this.editors.values()) {
      for (const packets of frame.flat()) editor.edit(packets, cuesAt(cues, this.script.seconds));
    }
    const controls = this.script.next();
    return frame.map((packets) => ({ packets, ...controls }));
  }
}
