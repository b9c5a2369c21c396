import type { Writable } from "node:stream";
import type { RawData, WebSocket } from "ws";
import type { AudioOutput } from "../ports/audio.ts";
import type { Clock } from "../ports/clock.ts";
import type { LayeredDisplay, Size } from "../ports/display.ts";
import { isKey, type Key, type Remote } from "../ports/remote.ts";
import { ImageCopies } from "./image-copies.ts";
import {
  encodeImageHeader,
  type BoxMessage,
  type ImageHeader,
  type PageMessage,
  type SpeakersReport,
} from "./protocol.ts";

/** Enough for the socket, the page's event loop and the browser's own output buffers. */
const VIDEO_LEAD = 0.1;
const SOUND_LEAD = 0.3;
/** A page with this many bytes for each pixel still unsent, about three pictures, gets no more until it catches up. */
const BACKLOG_PER_PIXEL = 4.5;
/** A page that has stopped reading is dropped. It connects again by itself if it comes back to life. */
const DEAD_SCREEN_PER_PIXEL = 64;
const DEAD_SOCKET_BYTES = 2 * 1024 * 1024;

const STEREO: SpeakersReport = { channels: 2 };
/** In seconds. A page that reports more is not believed. */
const MOST_LAG = 10;

function messageIn(data: RawData): PageMessage | undefined {
  try {
    const { type, key, channels, lag } = JSON.parse(Buffer.isBuffer(data) ? data.toString() : "") as Record<
      string,
      unknown
    >;
    if (type === "drill") return { type };
    if (type === "speakers" && typeof channels === "number" && Number.isInteger(channels) && channels >= 1) {
      return { type, channels, lag: typeof lag === "number" && Math.abs(lag) <= MOST_LAG ? lag : undefined };
    }
    return type === "key" && isKey(key) ? { type, key } : undefined;
  } catch {
    return undefined;
  }
}

/** A connection may hold on to what it is given, and the firmware only lends it. */
function copyOf(view: ArrayBufferView): Uint8Array {
  const copy = Buffer.allocUnsafeSlow(view.byteLength);
  copy.set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
  return copy;
}

/** The display, loudspeakers and remote of the desktop board: any number of browser pages, all showing the same. */
export class BrowserTelevision {
  readonly display: LayeredDisplay;
  readonly audio: AudioOutput;
  readonly remote: Remote = { onKey: (listener) => (this.keyListener = listener) };
  /** Oldest first. */
  private readonly sockets = new Map<WebSocket, SpeakersReport>();
  private readonly screens = new Set<Writable>();
  private readonly copies = new ImageCopies();
  private keyListener: ((key: Key) => void) | undefined;
  private refresh: (() => void) | undefined;

  constructor(
    private readonly size: Size,
    private readonly clock: Clock,
    private readonly drill?: () => void,
  ) {
    const backlog = BACKLOG_PER_PIXEL * size.width * size.height;
    const eager = (): Writable[] => [...this.screens].filter((screen) => screen.writableLength < backlog);
    this.display = {
      kind: "layered",
      size,
      lead: VIDEO_LEAD,
      get ready() {
        return eager().length > 0;
      },
      onRefresh: (listener) => (this.refresh = listener),
      showVideo: ({ data, matrix }, at) => this.sendImage(eager(), matrix, data, at),
      showOverlay: (pixels) => this.sendImage([...this.screens], "overlay", pixels ?? new Uint8Array(), 0),
    };
    const reports = (): SpeakersReport[] => (this.sockets.size > 0 ? [...this.sockets.values()] : [STEREO]);
    this.audio = {
      lead: SOUND_LEAD,
      get channels() {
        return Math.min(...reports().map(({ channels }) => channels));
      },
      // Only one sound card can be followed. Pages on any other skip now and then.
      get lag() {
        return reports().find(({ lag }) => lag !== undefined)?.lag;
      },
      play: ({ sampleRate, channels, samples }, at) =>
        this.send({ type: "sound", sent: clock.now(), at, sampleRate, channels }, samples),
      discard: () => this.send({ type: "discard-sound" }),
    };
  }

  addSocket(socket: WebSocket): void {
    this.sockets.set(socket, STEREO);
    socket.on("message", (data) => {
      const message = messageIn(data);
      if (message?.type === "key") this.keyListener?.(message.key);
      else if (message?.type === "drill") this.drill?.();
      else if (message && this.sockets.has(socket)) this.sockets.set(socket, message);
    });
    if (this.drill) socket.send(JSON.stringify({ type: "drills" } satisfies BoxMessage));
    socket.on("error", () => socket.terminate());
    socket.on("close", () => this.sockets.delete(socket));
  }

  addScreen(screen: Writable): void {
    this.screens.add(screen);
    screen.on("close", () => this.screens.delete(screen));
    this.refresh?.();
  }

  private send(message: BoxMessage, samples?: Int16Array): void {
    for (const socket of this.sockets.keys()) {
      if (socket.bufferedAmount > DEAD_SOCKET_BYTES) socket.terminate();
      socket.send(JSON.stringify(message));
      if (samples) socket.send(copyOf(samples));
    }
  }

  private sendImage(screens: readonly Writable[], kind: ImageHeader["kind"], pixels: Uint8Array, at: number): void {
    if (screens.length === 0) return;
    const { width, height } = this.size;
    const header = encodeImageHeader({ kind, bytes: pixels.length, width, height, sent: this.clock.now(), at });
    const { copy, done } = this.copies.lend(pixels, screens.length);
    for (const screen of screens) {
      if (screen.writableLength > DEAD_SCREEN_PER_PIXEL * width * height) {
        screen.destroy();
      } else {
        screen.write(header);
        screen.write(copy, done);
      }
    }
  }
}
