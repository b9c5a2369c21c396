// Which of the sound cards' outputs to play on, and what it can do.
import type { SystemCalls } from "../system-calls.ts";
import * as alsa from "../uapi/alsa.ts";
import { parseEld, type Sink } from "./eld.ts";
import type { SoundSystem } from "./sound-system.ts";

export interface Outlet extends Sink {
  /** ALSA's name for it. */
  readonly name: string;
  readonly card: number;
  /** Set for HDMI with something plugged in. */
  readonly eldDevice?: number;
}

interface Candidate {
  readonly name: string;
  /** The same with no conversion, which would claim any number of channels. */
  readonly bare: string;
  readonly hdmi: boolean;
}

const PCM_LINE = /^(\d+)-(\d+): (.*) : playback \d/gm;
const HDMI_TITLE = /hdmi|i2s-hifi/i;
const DIGITAL_NAME = /^(hdmi|iec958|spdif)(:|$)/;
const RATE_CODES: Readonly<Record<number, number>> = {
  32000: alsa.IEC958_AES3_CON_FS_32000,
  44100: alsa.IEC958_AES3_CON_FS_44100,
  48000: alsa.IEC958_AES3_CON_FS_48000,
};

/** The name under which an outlet marks what it sends as not audio (IEC 60958-3). */
export function burstName({ name }: Outlet, sampleRate: number): string {
  const status = [
    alsa.IEC958_AES0_NONAUDIO | alsa.IEC958_AES0_CON_NOT_COPYRIGHT,
    alsa.IEC958_AES1_CON_ORIGINAL | alsa.IEC958_AES1_CON_PCM_CODER,
    0,
    RATE_CODES[sampleRate] ?? alsa.IEC958_AES3_CON_FS_NOTID,
  ];
  return `${name}${name.includes(":") ? "," : ":"}${status.map((byte, index) => `AES${index}=${byte}`).join(",")}`;
}

/** HDMI, then USB, which somebody must have plugged in, then the rest. */
async function listCandidates(system: SystemCalls): Promise<Candidate[]> {
  const pcms = [...(await system.readText("/proc/asound/pcm")).matchAll(PCM_LINE)].map(
    ([, card, device, title = ""]) => ({
      card: Number(card),
      device: Number(device),
      title,
    }),
  );
  const hdmis = pcms.filter(({ title }) => HDMI_TITLE.test(title));
  const isUsb = ({ title }: { title: string }): number => Number(title.includes("USB"));
  return [
    ...hdmis.map((pcm) => {
      const name = `hdmi:CARD=${pcm.card},DEV=${hdmis.filter(({ card }) => card === pcm.card).indexOf(pcm)}`;
      return { name, bare: name, hdmi: true };
    }),
    ...pcms
      .sort((a, b) => isUsb(b) - isUsb(a) || Number(hdmis.includes(a)) - Number(hdmis.includes(b)))
      .map(({ card, device }) => {
        const bare = `hw:CARD=${card},DEV=${device}`;
        return { name: `plug${bare}`, bare, hdmi: false };
      }),
  ];
}

async function describe(sound: SoundSystem, { name, bare }: Candidate): Promise<Outlet> {
  // Some drivers fetch the ELD only when they are opened, so the probe comes first.
  const { card, device, mostChannels } = await sound.probe(bare);
  if (!DIGITAL_NAME.test(name)) return { name, card, channels: mostChannels, burstFormats: [] };
  const eld = await sound.readEld(card, device);
  const sink = eld && parseEld(eld);
  if (sink) return { name, card, eldDevice: device, ...sink };
  // S/PDIF cannot say what is at its other end. Whoever names it has an amplifier there.
  return { name, card, channels: 2, burstFormats: name.startsWith("hdmi") ? [] : ["ac3"] };
}

/** An outlet that is open cannot be probed, but its ELD can be read again. */
async function review(sound: SoundSystem, outlet: Outlet): Promise<Outlet> {
  if (outlet.eldDevice === undefined) return outlet;
  const eld = await sound.readEld(outlet.card, outlet.eldDevice);
  const sink = eld && parseEld(eld);
  return sink ? { ...outlet, ...sink } : { ...outlet, eldDevice: undefined };
}

/** The best outlet that works, or the one that is named. `inUse` is open. Rejects if there is none. */
export async function chooseOutlet(
  { system, sound }: { readonly system: SystemCalls; readonly sound: SoundSystem },
  named: string | undefined,
  inUse: Outlet | undefined,
): Promise<Outlet> {
  const candidates = named
    ? [{ name: named, bare: named.replace(/^plughw/, "hw"), hdmi: false }]
    : await listCandidates(system);
  const isCurrent = ({ name, hdmi }: Candidate): number => Number(hdmi && name === inUse?.name);
  let failure: unknown = new Error("there is no sound card");
  for (const candidate of candidates.sort((a, b) => isCurrent(b) - isCurrent(a))) {
    try {
      const outlet = await (candidate.name === inUse?.name ? review(sound, inUse) : describe(sound, candidate));
      if (!candidate.hdmi || outlet.eldDevice !== undefined) return outlet;
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}
