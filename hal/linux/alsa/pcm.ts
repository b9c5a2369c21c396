import { failedWith } from "../errno.ts";
import * as alsa from "../uapi/alsa.ts";
import { handleFrom, opaque, type Asound } from "./library.ts";
import type { PcmInfo, PcmStream, StreamFormat } from "./sound-system.ts";

/** The buffer holds all that the firmware gives ahead, so that sound goes on while the main thread is busy. */
const MICROSECONDS = { period: 20_000, buffer: 700_000 };

const openPcm = (asound: Asound, name: string): Promise<bigint> =>
  handleFrom(asound.snd_pcm_open, name, alsa.SND_PCM_STREAM_PLAYBACK, alsa.SND_PCM_NONBLOCK);

export async function probePcm(asound: Asound, name: string): Promise<PcmInfo> {
  const pcm = await openPcm(asound, name);
  try {
    const [info, choices] = [opaque(asound.snd_pcm_info_sizeof), opaque(asound.snd_pcm_hw_params_sizeof)];
    const channels = new Uint32Array(1);
    await asound.snd_pcm_info.apart(pcm, info);
    await asound.snd_pcm_hw_params_any.apart(pcm, choices);
    asound.snd_pcm_hw_params_get_channels_max.now(choices, channels);
    return {
      card: Number(asound.snd_pcm_info_get_card.now(info)),
      device: Number(asound.snd_pcm_info_get_device.now(info)),
      mostChannels: channels[0] ?? 0,
    };
  } finally {
    await asound.snd_pcm_close.apart(pcm);
  }
}

async function configure(asound: Asound, pcm: bigint, { sampleRate, channels }: StreamFormat): Promise<void> {
  const choices = opaque(asound.snd_pcm_hw_params_sizeof);
  // Narrowing the choices is arithmetic. Only the last call reaches the hardware.
  asound.snd_pcm_hw_params_any.now(pcm, choices);
  asound.snd_pcm_hw_params_set_access.now(pcm, choices, alsa.SND_PCM_ACCESS_RW_INTERLEAVED);
  asound.snd_pcm_hw_params_set_format.now(pcm, choices, alsa.SND_PCM_FORMAT_S16_LE);
  asound.snd_pcm_hw_params_set_channels.now(pcm, choices, channels);
  asound.snd_pcm_hw_params_set_rate.now(pcm, choices, sampleRate, 0);
  asound.snd_pcm_hw_params_set_period_time_near.now(pcm, choices, Uint32Array.of(MICROSECONDS.period), null);
  asound.snd_pcm_hw_params_set_buffer_time_near.now(pcm, choices, Uint32Array.of(MICROSECONDS.buffer), null);
  await asound.snd_pcm_hw_params.apart(pcm, choices);
}

/** A channel map is a count and then that many positions, for the caller to free. */
async function positionsOf(asound: Asound, pcm: bigint): Promise<number[] | undefined> {
  const map = await asound.snd_pcm_get_chmap.apart(pcm);
  if (map === 0n) return undefined;
  const { decode, free } = asound.ffi;
  const word = (index: number): number => decode.uint32(map + BigInt(index * Uint32Array.BYTES_PER_ELEMENT));
  const positions = Array.from({ length: word(0) }, (_, index) => word(index + 1));
  free(map);
  return positions;
}

export async function openStream(asound: Asound, name: string, format: StreamFormat): Promise<PcmStream> {
  const pcm = await openPcm(asound, name);
  const close = async (): Promise<void> => {
    await asound.snd_pcm_close.apart(pcm).catch(() => undefined);
  };
  try {
    await configure(asound, pcm, format);
  } catch (error) {
    await close();
    throw error;
  }
  const delay = new BigInt64Array(1);
  return {
    positions: await positionsOf(asound, pcm),
    write: (samples) => {
      try {
        return asound.snd_pcm_writei.now(pcm, samples, samples.length / format.channels);
      } catch (error) {
        if (failedWith(error, "EAGAIN")) return 0;
        throw error;
      }
    },
    delay: () => {
      asound.snd_pcm_delay.now(pcm, delay);
      return Number(delay[0]);
    },
    rewind: (frames) => asound.snd_pcm_rewind.now(pcm, Math.min(frames, asound.snd_pcm_rewindable.now(pcm))),
    restart: async () => {
      await asound.snd_pcm_drop.apart(pcm);
      await asound.snd_pcm_prepare.apart(pcm);
    },
    close,
  };
}
