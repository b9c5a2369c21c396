// All that the audio driver asks of ALSA. Failures are errors with a `code`.

export interface StreamFormat {
  readonly sampleRate: number;
  readonly channels: number;
}

/** Interleaved 16-bit playback. It starts with the first write. After an under-run, calls throw until `restart`. */
export interface PcmStream {
  /** The `SND_CHMAP_` position of each channel, if the card says. */
  readonly positions: readonly number[] | undefined;
  /** Takes as many frames as there is room for, and returns how many. */
  write(samples: Int16Array): number;
  /** How many frames from now the next one written will be heard. */
  delay(): number;
  /** Takes back up to this many of the last frames written, and returns how many. */
  rewind(frames: number): number;
  /** No other call may be made until it has settled. */
  restart(): Promise<void>;
  close(): Promise<void>;
}

export interface PcmInfo {
  /** Negative for a device that is on no card. */
  readonly card: number;
  readonly device: number;
  readonly mostChannels: number;
}

export interface SoundSystem {
  /** Opens a device, asks about it and closes it. */
  probe(name: string): Promise<PcmInfo>;
  open(name: string, format: StreamFormat): Promise<PcmStream>;
  /** What the screen on an HDMI output says that it can play. Undefined if the output has no such control. */
  readEld(card: number, device: number): Promise<Uint8Array | undefined>;
  /** Switches a card's outputs on, at 0 dB. */
  unmute(card: number): Promise<void>;
}
