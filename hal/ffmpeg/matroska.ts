// Just enough Matroska (RFC 9559) to hand over frames whole and numbered. From a bare stream FFmpeg would hold each
// frame back until it had seen the start of the next.

const Id = {
  ebml: "1a45dfa3",
  docType: "4282",
  segment: "18538067",
  info: "1549a966",
  tracks: "1654ae6b",
  trackEntry: "ae",
  trackNumber: "d7",
  trackType: "83",
  codecId: "86",
  video: "e0",
  pixelWidth: "b0",
  pixelHeight: "ba",
  cluster: "1f43b675",
  timestamp: "e7",
  simpleBlock: "a3",
} as const;
const TrackType = { video: 1, audio: 2 } as const;
const TRACK = 1;
const REMEMBERED_FRAMES = 2048;
/** Sizes are written in eight bytes, of which the first says so. */
const SIZE_BYTES = 8;
const UNKNOWN_SIZE = Buffer.from("01ffffffffffffff", "hex");
/** The track, no offset from the cluster's time, and the keyframe flag. */
const BLOCK_HEADER = Buffer.from([0x80 | TRACK, 0, 0, 0x80]);

function integer(value: number): Buffer {
  const bytes = Buffer.alloc(SIZE_BYTES);
  bytes.writeBigUInt64BE(BigInt(value));
  return bytes;
}

/** An element whose last `following` bytes are written apart. */
function opening(id: string, following: number, ...content: Buffer[]): Buffer {
  const size = integer(content.reduce((sum, { length }) => sum + length, following)).fill(1, 0, 1);
  return Buffer.concat([Buffer.from(id, "hex"), size, ...content]);
}

const element = (id: string, ...content: Buffer[]): Buffer => opening(id, 0, ...content);

/** The start of an endless file with one track, which is of sound unless it has a size. */
function fileHeader(codecId: string, size?: { readonly width: number; readonly height: number }): Buffer {
  const video = size
    ? [element(Id.video, element(Id.pixelWidth, integer(size.width)), element(Id.pixelHeight, integer(size.height)))]
    : [];
  const track = element(
    Id.trackEntry,
    element(Id.trackNumber, integer(TRACK)),
    element(Id.trackType, integer(size ? TrackType.video : TrackType.audio)),
    element(Id.codecId, Buffer.from(codecId)),
    ...video,
  );
  return Buffer.concat([
    element(Id.ebml, element(Id.docType, Buffer.from("matroska"))),
    Buffer.from(Id.segment, "hex"),
    UNKNOWN_SIZE,
    element(Id.info),
    element(Id.tracks, track),
  ]);
}

/** Lays out a file, and knows its latest frames again by their place in it. */
export class MatroskaLayout {
  readonly header: Buffer;
  private length: number;
  private frames = 0;
  private readonly starts: number[] = [];

  /** Frames are stamped `stepMs` apart, from 0. */
  constructor(
    private readonly stepMs: number,
    ...track: Parameters<typeof fileHeader>
  ) {
    this.header = fileHeader(...track);
    this.length = this.header.length;
  }

  /** What stands before the next frame, which is of `length` bytes. */
  frameHeader(length: number): Buffer {
    const time = element(Id.timestamp, integer(this.stepMs * this.frames++));
    const header = opening(Id.cluster, length, time, opening(Id.simpleBlock, length, BLOCK_HEADER));
    if (this.starts.push(this.length) > REMEMBERED_FRAMES) this.starts.shift();
    this.length += header.length + length;
    return header;
  }

  /** The number of the frame that this byte of the file belongs to. */
  frameAt(position: number): number {
    return this.frames - this.starts.length + this.starts.findLastIndex((start) => start <= position);
  }
}
