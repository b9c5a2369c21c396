import type { RecordingLabel } from "../../../app/api.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import type { GrowingFile, RecordingMedium } from "../../../hal/ports/recordings.ts";
import { LONGEST_STEP } from "../reception/multiplex-time.ts";
import { ENDINGS, formatHead, formatMark, type Mark } from "./index-file.ts";

const MARK_EVERY = 1;
/** In seconds of the recording: the most that a power cut can take. */
const SECURE_EVERY = 5;
/** Ten seconds of any service. */
const MOST_WAITING_BYTES = 32 * 1024 * 1024;

/** Writes a stream and its index without ever making the tuner wait. */
export class RecordingWriter {
  readonly marks: Mark[] = [{ seconds: 0, byte: 0 }];
  seconds = 0;
  /** Settles once the files are closed, whether or not all went well. */
  readonly done: Promise<void>;
  private bytes = 0;
  private waitingBytes = 0;
  private waiting: Uint8Array[] = [];
  private lastArrival: number | undefined;
  private ending = false;
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly medium: RecordingMedium,
    private readonly clock: Clock,
    name: string,
    label: RecordingLabel,
    failed: (error: unknown) => void,
  ) {
    this.done = this.run(name, label).catch(failed);
  }

  add(packets: Uint8Array, arrival: number): void {
    if (this.ending) return;
    // A long loss of signal takes no time to play, and the index must count as the player does.
    const gap = arrival - (this.lastArrival ?? arrival);
    if (gap > 0 && gap <= LONGEST_STEP) this.seconds += gap;
    this.lastArrival = arrival;
    this.bytes += packets.length;
    this.waitingBytes += packets.length;
    this.waiting.push(packets);
    if (this.seconds >= (this.marks.at(-1)?.seconds ?? 0) + MARK_EVERY) this.mark();
    if (this.waitingBytes > MOST_WAITING_BYTES) {
      this.failure = new Error("the disk cannot keep up");
      this.end();
    }
    this.wake?.();
  }

  /** What is waiting is still written. */
  end(): void {
    if (!this.ending) this.mark();
    this.ending = true;
    this.wake?.();
  }

  private mark(): void {
    this.marks.push({ seconds: this.seconds, byte: this.bytes });
  }

  private async run(name: string, label: RecordingLabel): Promise<void> {
    const files: GrowingFile[] = [];
    try {
      for (const ending of [ENDINGS.stream, ENDINGS.index])
        files.push(await this.clock.hold(this.medium.create(name + ending)));
      const [stream, index] = files;
      if (stream && index) await this.write(stream, index, formatHead(label));
    } finally {
      this.ending = true;
      this.waiting = [];
      await this.clock.hold(Promise.allSettled(files.map((file) => file.close())));
    }
    if (this.failure) throw this.failure;
  }

  private async write(stream: GrowingFile, index: GrowingFile, head: string): Promise<void> {
    const { clock } = this;
    let [text, marked, securedAt] = [head, 0, -Infinity];
    for (let last = false; !last;) {
      if (this.waiting.length === 0 && !this.ending) await new Promise<void>((resolve) => (this.wake = resolve));
      last = this.ending;
      const bytes = Buffer.concat(this.waiting.splice(0));
      text += this.marks.slice(marked).map(formatMark).join("");
      marked = this.marks.length;
      await clock.hold(stream.append(bytes));
      this.waitingBytes -= bytes.length;
      if (text) await clock.hold(index.append(Buffer.from(text)));
      text = "";
      if (!last && this.seconds < securedAt + SECURE_EVERY) continue;
      securedAt = this.seconds;
      await clock.hold(Promise.all([stream.secure(), index.secure()]));
    }
  }
}
