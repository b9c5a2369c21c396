import { readEld, unmute } from "./controls.ts";
import { loadAsound, type Asound } from "./library.ts";
import { openStream, probePcm } from "./pcm.ts";
import type { SoundSystem } from "./sound-system.ts";

let loading: Promise<Asound> | undefined;
const library = (): Promise<Asound> => (loading ??= loadAsound());

/** The real thing. The library is loaded by the first call. */
export const libasound: SoundSystem = {
  probe: async (name) => probePcm(await library(), name),
  open: async (name, format) => openStream(await library(), name, format),
  readEld: async (card, device) => readEld(await library(), card, device),
  unmute: async (card) => unmute(await library(), card),
};
