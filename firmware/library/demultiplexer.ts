import { MultiplexReader } from "../runtime/reception/multiplex-reader.ts";
import { ProgramTables } from "../runtime/reception/program-tables.ts";
import { TICKS_PER_SECOND } from "../runtime/reception/timestamps.ts";
import type { CodedBytes } from "./coded-bytes.ts";
import { Inlet } from "./inlet.ts";

/** Later releases may know more. */
export type Codec =
  | "mpeg2"
  | "mpeg4"
  | "h264"
  | "hevc"
  | "mpeg-audio"
  | "aac-adts"
  | "aac-latm"
  | "ac3"
  | "eac3"
  | "dts"
  | "dvb-subtitles"
  | "teletext"
  | "arib-captions"
  | "data";

export interface Stream {
  readonly pid: number;
  readonly kind: "video" | "audio" | "subtitles" | "data";
  readonly codec: Codec;
  /** An ISO 639-2 code. */
  readonly language: string | undefined;
}

export interface Service {
  readonly serviceId: number;
  /** Undefined until a table has given it, like `number`. */
  readonly name: string | undefined;
  /** What a viewer types: `6`, `13.1` or `011`. */
  readonly number: string | undefined;
  /** Empty until its PMT has come. */
  readonly streams: readonly Stream[];
}

/** The payload of a PES packet, or a piece of it. Its bytes are the caller's. */
export interface Payload extends CodedBytes {
  readonly stream: Stream;
  /** The packet's PTS in seconds, on its first piece. It is as broadcast, so it wraps at 2³³ / 90,000. */
  readonly time: number | undefined;
  readonly afterGap: boolean;
}

export interface DemultiplexerOptions {
  /** Only this service gives payloads. Without it, they all do. */
  readonly serviceId?: number | undefined;
}

const LAST_SERVICE_ID = 0xffff;

/** Splits a transport stream of 188-, 192- or 204-byte packets into its video, audio and subtitle streams. */
export class Demultiplexer {
  readonly #inlet = new Inlet();
  readonly #tables = new ProgramTables();
  readonly #reader: MultiplexReader;
  readonly #serviceId: number | undefined;
  readonly #times = new Map<number, number | undefined>();
  readonly #payloads: Payload[] = [];
  #streams = new Map<number, Stream>();
  #outOfFilters = false;

  /** Throws `RangeError` for a service id that cannot be one. */
  constructor({ serviceId }: DemultiplexerOptions = {}) {
    if (serviceId !== undefined && !(Number.isInteger(serviceId) && serviceId >= 0 && serviceId <= LAST_SERVICE_ID))
      throw new RangeError(`serviceId must be a whole number from 0 to ${LAST_SERVICE_ID}, not ${serviceId}`);
    this.#serviceId = serviceId;
    this.#reader = new MultiplexReader(this.#tables, {
      tablesChanged: () => this.#followTables(),
      pesStart: (pid, { pts90k }) => this.#times.set(pid, pts90k === undefined ? undefined : pts90k / TICKS_PER_SECOND),
      pesData: (pid, bytes, afterGap) => {
        const stream = this.#streams.get(pid);
        if (stream) this.#payloads.push({ stream, bytes: bytes.slice(), time: this.#times.get(pid), afterGap });
        this.#times.delete(pid);
      },
    });
  }

  /** Every service, as the tables now stand. */
  get services(): Service[] {
    return this.#tables.services.map(({ serviceId, name, number, streams }) => ({
      serviceId,
      name,
      number,
      streams: streams.map(({ pid, kind, codec, language }) => ({ pid, kind, codec, language })),
    }));
  }

  /**
   * Takes bytes, cut anywhere, and keeps no hold on them. A stream gives payloads from its PMT on. Throws `RangeError`
   * if more streams are wanted than it can follow, which is at least 32.
   */
  push(bytes: Uint8Array): Payload[] {
    return this.#run(this.#inlet.take(bytes));
  }

  /** Gives the payloads that were held back. Nothing may be pushed after it. */
  end(): Payload[] {
    return this.#inlet.end() ? this.#run(undefined) : [];
  }

  #run(bytes: Uint8Array | undefined): Payload[] {
    this.#reader.accept(bytes);
    this.#reader.demux.run();
    const payloads = this.#payloads.splice(0);
    if (this.#outOfFilters)
      throw new RangeError(`${this.#streams.size} streams are too many to follow at once; choose a serviceId`);
    return payloads;
  }

  #followTables(): void {
    const { demux } = this.#reader;
    const chosen = this.services.filter(({ serviceId }) => serviceId === (this.#serviceId ?? serviceId));
    const streams = chosen.flatMap((service) => service.streams).filter(({ kind }) => kind !== "data");
    const wanted = new Map(streams.map((stream) => [stream.pid, stream]));
    for (const pid of this.#streams.keys()) if (!wanted.has(pid)) demux.closePes(pid);
    this.#outOfFilters = ![...wanted.keys()].every((pid) => demux.openPes(pid));
    this.#streams = wanted;
  }
}
