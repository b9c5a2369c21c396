// The functions of libasound that are used.
import { systemError } from "../errno.ts";
import { bind, loadFfi, type Ffi, type NativeFunction } from "../ffi.ts";

/** Each returns a count, or an `errno` negated, which is thrown. */
const CHECKED = {
  snd_pcm_open: "int (void *, const char *, int, int)",
  snd_pcm_close: "int (void *)",
  snd_pcm_prepare: "int (void *)",
  snd_pcm_drop: "int (void *)",
  snd_pcm_delay: "int (void *, void *)",
  snd_pcm_writei: "long (void *, const void *, unsigned long)",
  snd_pcm_rewindable: "long (void *)",
  snd_pcm_rewind: "long (void *, unsigned long)",
  snd_pcm_info: "int (void *, void *)",
  snd_pcm_hw_params: "int (void *, void *)",
  snd_pcm_hw_params_any: "int (void *, void *)",
  snd_pcm_hw_params_get_channels_max: "int (void *, void *)",
  snd_pcm_hw_params_set_access: "int (void *, void *, int)",
  snd_pcm_hw_params_set_format: "int (void *, void *, int)",
  snd_pcm_hw_params_set_channels: "int (void *, void *, unsigned int)",
  snd_pcm_hw_params_set_rate: "int (void *, void *, unsigned int, int)",
  snd_pcm_hw_params_set_period_time_near: "int (void *, void *, void *, void *)",
  snd_pcm_hw_params_set_buffer_time_near: "int (void *, void *, void *, void *)",
  snd_ctl_open: "int (void *, const char *, int)",
  snd_ctl_close: "int (void *)",
  snd_ctl_elem_read: "int (void *, void *)",
  snd_mixer_open: "int (void *, int)",
  snd_mixer_close: "int (void *)",
  snd_mixer_attach: "int (void *, const char *)",
  snd_mixer_selem_register: "int (void *, void *, void *)",
  snd_mixer_load: "int (void *)",
};

/** A null pointer comes back as 0. */
const UNCHECKED = {
  snd_lib_error_set_handler: "int (void *)",
  snd_pcm_get_chmap: "uintptr_t (void *)",
  snd_pcm_hw_params_sizeof: "size_t ()",
  snd_pcm_info_sizeof: "size_t ()",
  snd_pcm_info_get_card: "int (void *)",
  snd_pcm_info_get_device: "unsigned int (void *)",
  snd_ctl_elem_value_sizeof: "size_t ()",
  snd_ctl_elem_value_set_interface: "void (void *, int)",
  snd_ctl_elem_value_set_device: "void (void *, unsigned int)",
  snd_ctl_elem_value_set_name: "void (void *, const char *)",
  snd_ctl_elem_value_get_byte: "uint8_t (void *, unsigned int)",
  snd_mixer_first_elem: "uintptr_t (void *)",
  snd_mixer_elem_next: "uintptr_t (void *)",
  snd_mixer_selem_get_name: "uintptr_t (void *)",
  snd_mixer_selem_set_playback_switch_all: "int (void *, int)",
  snd_mixer_selem_set_playback_dB_all: "int (void *, long, int)",
};

export type Asound = Record<keyof typeof CHECKED, NativeFunction<number>> &
  Record<keyof typeof UNCHECKED, NativeFunction<bigint>> & { readonly ffi: Ffi };

function checked(result: unknown): number {
  if (Number(result) < 0) throw systemError(-Number(result));
  return Number(result);
}

const unchecked = (result: unknown): bigint => (typeof result === "bigint" ? result : BigInt(Number(result ?? 0)));

/** Rejects if the library is not installed. */
export async function loadAsound(): Promise<Asound> {
  const ffi = await loadFfi();
  const library = ffi.load("libasound.so.2");
  const bindAll = <Name extends string, Result>(
    prototypes: Record<Name, string>,
    check: (result: unknown) => Result,
  ): Record<Name, NativeFunction<Result>> =>
    Object.fromEntries(
      Object.entries<string>(prototypes).map(([name, type]) => [
        name,
        bind(library, type.replace("(", `${name}(`), check),
      ]),
    ) as Record<Name, NativeFunction<Result>>;
  const asound = { ...bindAll(CHECKED, checked), ...bindAll(UNCHECKED, unchecked), ffi };
  // The library prints each failure, from any thread. A C function that does nothing with its arguments quietens it.
  asound.snd_lib_error_set_handler.now(ffi.address(library.symbol("snd_asoundlib_version")));
  return asound;
}

/** Calls a function whose first argument is where it puts a new handle. */
export async function handleFrom(open: NativeFunction<number>, ...values: (string | number)[]): Promise<bigint> {
  const handle = new BigUint64Array(new ArrayBuffer(BigUint64Array.BYTES_PER_ELEMENT));
  await open.apart(handle, ...values);
  return handle[0] ?? 0n;
}

/** Zeroed memory for one of the library's opaque structures. */
export const opaque = (sizeOf: NativeFunction<bigint>): Uint8Array =>
  new Uint8Array(new ArrayBuffer(Number(sizeOf.now())));
