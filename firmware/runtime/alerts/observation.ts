import type { ControlFrame } from "../../../hal/ports/signal.ts";
import { parseSeismicMessage, type SeismicMessage } from "../../signalling/arib/seismic-warning.ts";
import type { CableAlert } from "../../signalling/atsc/cable-alert.ts";

export interface EmergencySignal {
  readonly serviceId: number;
  readonly signalClass: number;
  readonly areaCodes: readonly number[];
}

/** What a multiplex says at one moment, which may well be what it said before. */
export type Observation =
  /** The frame began `age` seconds ago. */
  | { readonly kind: "earthquake"; readonly message: SeismicMessage; readonly age: number }
  | { readonly kind: "alarm"; readonly on: boolean }
  /** The signals in force in each table that has been seen, and whether their area codes are Japanese. */
  | {
      readonly kind: "emergency";
      readonly tables: ReadonlyMap<string, readonly EmergencySignal[]>;
      readonly japanese: boolean;
    }
  | { readonly kind: "eas"; readonly message: CableAlert }
  | { readonly kind: "audio"; readonly serviceId: number; readonly present: boolean };

/** The warning comes first, since it explains the alarm. */
export function observeFrame({ warning, alarm, start, known }: ControlFrame): Observation[] {
  const message = warning && parseSeismicMessage(warning);
  return [
    ...(message ? [{ kind: "earthquake", message, age: known - start } as const] : []),
    ...(alarm === undefined ? [] : [{ kind: "alarm", on: alarm } as const]),
  ];
}
