import type { VideoCodec } from "../../signalling/mpeg/stream-format.ts";
import type { PortAccess } from "../external/port-job.ts";
import { startLendingVideoJob, startVideoJob } from "../playback/video-job.ts";
import { canDecodeVideo, unsupportedVideo, type DecodableVideo } from "../video/codecs.ts";
import type { VideoCounters } from "../video/decoder.ts";
import type { Picture } from "../video/picture.ts";
import { Extractor } from "./extractor.ts";
import type { StreamConsumer } from "./read-streams.ts";

const THREADED_PICTURES = 4;
const THREADED_BYTES = 512 * 1024;

/** Decodes every picture of a stream. */
export class VideoExtractor
  extends Extractor<DecodableVideo, Picture, VideoCounters>
  implements StreamConsumer<VideoCodec>
{
  /** A picture is valid during `take` alone. */
  constructor(threaded: boolean, take: (picture: Picture) => void, access?: PortAccess) {
    super({
      startJob: () => (threaded ? startVideoJob(true, access) : startLendingVideoJob(access)),
      capacity: threaded ? THREADED_PICTURES : 1,
      batch: 1,
      aheadBytes: threaded ? THREADED_BYTES : 0,
      take: (picture) => {
        take(picture);
        return threaded ? picture.planes[0].data.buffer : undefined;
      },
    });
  }

  start(codec: VideoCodec): void {
    this.switchTo(canDecodeVideo(codec) ? { setup: codec } : { refusal: unsupportedVideo(codec) });
  }
}
