export interface VideoRequest {
  readonly codec: "mpeg2" | "h264" | "hevc";
  readonly width: number;
  readonly height: number;
  /**
   * The most frames that may be coded before a frame and shown after it, for a stream that leaves this to its level.
   * A decoder that guesses fewer answers sooner, and may lose a frame while it learns better.
   */
  readonly unstatedReordering: number;
}

export interface AudioRequest {
  readonly codec: "aac-adts" | "aac-latm" | "eac3";
  /** Which of E-AC-3's gain words to follow. Its dialogue level is the caller's business. */
  readonly compression: "none" | "dynrng" | "compr";
}

export interface DecodedFrame {
  /** Which unit it came from, counting the first that was written as 0. */
  readonly unit: number;
}

export interface DecodedPicture extends DecodedFrame {
  readonly width: number;
  readonly height: number;
  readonly codingType: "I" | "P" | "B";
  readonly scan: "progressive" | "top-first" | "bottom-first";
  /** Y, Cb and Cr without padding: 8 bits, 4:2:0, limited range. The buffer holds nothing else. */
  readonly samples: Uint8Array;
}

export interface DecodedSound extends DecodedFrame {
  readonly sampleRate: number;
  /** In WAV order, all in one buffer that holds nothing else. */
  readonly planes: readonly Float32Array[];
}

/** A decoder at work on one stream of one format. It makes only a few frames more than have been read. */
export interface Decoding<Frame> {
  /** Takes all the bytes of one frame, in the order of the stream. The caller must leave them unchanged. */
  write(unit: Uint8Array): void;
  /** No more will be written, so the frames that are held back may come out. */
  end(): void;
  /**
   * The next frame in the order of presentation, which becomes the caller's. Undefined means that no more will come of
   * what has been written. Rejects if the decoder has died or hung, after which it is of no more use. One call at a time.
   */
  read(): Promise<Frame | undefined>;
  /** A frame is waiting to be read. */
  readonly ready: boolean;
  /** Offers the buffer of a frame that is done with. */
  recycle(buffer: ArrayBuffer): void;
  /** Stops it at once. A read in progress gives undefined. */
  close(): void;
}

/** Decoders for the formats that the firmware has no kernel for. */
export interface DecoderPort {
  /** It can change while the box runs. */
  readonly installed: boolean;
  openVideo(request: VideoRequest): Decoding<DecodedPicture>;
  openAudio(request: AudioRequest): Decoding<DecodedSound>;
}
