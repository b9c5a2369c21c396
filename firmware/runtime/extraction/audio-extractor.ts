import type { AudioCodec } from "../../signalling/mpeg/stream-format.ts";
import { canDecodeAudio, unsupportedAudio } from "../audio/codecs.ts";
import type { AudioBlock, AudioCounters, Loudness } from "../audio/decoder.ts";
import type { PortAccess } from "../external/port-job.ts";
import { startAudioJob, type AudioSetup } from "../playback/audio-job.ts";
import { Extractor } from "./extractor.ts";
import type { StreamConsumer } from "./read-streams.ts";

const BLOCKS = 16;
/** Enough to keep a decoder of the port busy, which would otherwise be waited for after each read of the source. */
const AHEAD_BYTES = 8192;

/** Decodes every frame of a stream, on the caller's thread: sound costs too little to be worth another. */
export class AudioExtractor
  extends Extractor<AudioSetup, AudioBlock, AudioCounters>
  implements StreamConsumer<AudioCodec>
{
  /** A block is valid during `take` alone. */
  constructor(
    private readonly loudness: Loudness,
    take: (block: AudioBlock) => void,
    access?: PortAccess,
  ) {
    super({
      startJob: () => startAudioJob(false, access),
      capacity: BLOCKS,
      batch: BLOCKS,
      aheadBytes: AHEAD_BYTES,
      take: (block) => {
        take(block);
        return block.planes[0]?.buffer;
      },
    });
  }

  start(codec: AudioCodec): void {
    const { loudness } = this;
    this.switchTo(canDecodeAudio(codec) ? { setup: { codec, loudness } } : { refusal: unsupportedAudio(codec) });
  }
}
