import { failedWith } from "../errno.ts";
import { SND_CTL_ELEM_IFACE_PCM } from "../uapi/alsa.ts";
import { handleFrom, opaque, type Asound } from "./library.ts";

const ELD_BYTES = 128;
/** The way to the loudspeakers. Microphones and other inputs are left as they are. */
const PLAYBACK_CONTROLS = /^(Master|PCM|Speaker|Headphone|Line Out|Front|Surround|Center|LFE|Digital|HDMI|IEC958)$/;
const ROUND_DOWN = -1;

export async function readEld(asound: Asound, card: number, device: number): Promise<Uint8Array | undefined> {
  const control = await handleFrom(asound.snd_ctl_open, `hw:${card}`, 0);
  try {
    const value = opaque(asound.snd_ctl_elem_value_sizeof);
    asound.snd_ctl_elem_value_set_interface.now(value, SND_CTL_ELEM_IFACE_PCM);
    asound.snd_ctl_elem_value_set_device.now(value, device);
    asound.snd_ctl_elem_value_set_name.now(value, "ELD");
    await asound.snd_ctl_elem_read.apart(control, value);
    return Uint8Array.from({ length: ELD_BYTES }, (_, at) => Number(asound.snd_ctl_elem_value_get_byte.now(value, at)));
  } catch (error) {
    if (failedWith(error, "ENOENT")) return undefined;
    throw error;
  } finally {
    await asound.snd_ctl_close.apart(control);
  }
}

export async function unmute(asound: Asound, card: number): Promise<void> {
  const mixer = await handleFrom(asound.snd_mixer_open, 0);
  try {
    await asound.snd_mixer_attach.apart(mixer, `hw:${card}`);
    asound.snd_mixer_selem_register.now(mixer, null, null);
    await asound.snd_mixer_load.apart(mixer);
    for (let item = asound.snd_mixer_first_elem.now(mixer); item; item = asound.snd_mixer_elem_next.now(item)) {
      if (!PLAYBACK_CONTROLS.test(asound.ffi.decode.string(asound.snd_mixer_selem_get_name.now(item)))) continue;
      // Either is refused by a control that has only the other.
      await asound.snd_mixer_selem_set_playback_dB_all.apart(item, 0, ROUND_DOWN);
      await asound.snd_mixer_selem_set_playback_switch_all.apart(item, 1);
    }
  } finally {
    await asound.snd_mixer_close.apart(mixer);
  }
}
