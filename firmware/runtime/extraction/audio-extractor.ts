import type { AudioCodec } from "../../signalling/mpeg/stream-format.ts";
import { canDecodeAudio, createAudioDecoder, unsupportedAudio } from "../audio/codecs.ts";
import type { AudioBlock, AudioDecoder, Loudness } from "../audio/decoder.ts";
import type { StreamConsumer } from "./read-streams.ts";

/** Decodes every frame of a stream, on the caller's thread: sound costs too little to be worth another. */
export class AudioExtractor implements StreamConsumer<AudioCodec> {
  readonly counters = { frames: 0, damagedFrames: 0 };
  private decoder: AudioDecoder | undefined;
  private refusal: string | undefined;

  /** A block is valid during `take` alone. */
  constructor(
    private readonly loudness: Loudness,
    private readonly take: (block: AudioBlock) => void,
  ) {}

  get unsupported(): string | undefined {
    return this.refusal ?? this.decoder?.unsupported;
  }

  start(codec: AudioCodec): void {
    this.finish();
    this.decoder = canDecodeAudio(codec) ? createAudioDecoder(codec, this.loudness) : undefined;
    this.refusal = this.decoder ? undefined : unsupportedAudio(codec);
  }

  push(bytes: Uint8Array, afterGap: boolean): void {
    this.decoder?.push(bytes, undefined, afterGap);
  }

  drain(): Promise<void> {
    this.takeAll();
    return Promise.resolve();
  }

  finish(): void {
    this.decoder?.end();
    this.takeAll();
  }

  private takeAll(): void {
    for (let block = this.decoder?.next(); block; block = this.decoder?.next()) {
      this.counters.frames++;
      if (block.damaged) this.counters.damagedFrames++;
      this.take(block);
    }
  }
}
