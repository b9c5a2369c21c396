import type { Feed, Loan, Source } from "../../../hal/ports/tuner.ts";
import { interruptible } from "./interruption.ts";
import { clearProgress } from "./messages.ts";

const QUIET_MS = 500;
const REDRAW_MS = 100;
const BAR_CELLS = 28;

/** A bar on a terminal's standard error, for work that has lasted long enough to need one. */
export class Progress {
  private readonly start = performance.now();
  private nextDraw = this.start + QUIET_MS;

  constructor(private readonly label: string) {}

  /** `fraction` is undefined where the end is not known. */
  update(fraction: number | undefined, detail = ""): void {
    const now = performance.now();
    if (!process.stderr.isTTY || now < this.nextDraw) return;
    this.nextDraw = now + REDRAW_MS;
    const done = Math.min(fraction ?? 0, 1);
    const cells = Math.round(done * BAR_CELLS);
    const left = done > 0 ? `${Math.ceil(((now - this.start) * (1 - done)) / done / 1000)} s left` : "";
    const bar = `${"█".repeat(cells)}${"░".repeat(BAR_CELLS - cells)} ${Math.floor(done * 100)}%  ${left}`;
    clearProgress();
    process.stderr.write([this.label, fraction === undefined ? "" : bar, detail].filter(Boolean).join("  "));
  }

  /** The same source, moving the bar as it is read. */
  track(source: Source): Source {
    const open = (): Feed => {
      const feed = source.open();
      let total = 0;
      const read = async (loan?: Loan): Promise<Uint8Array | undefined> => {
        const bytes = await feed.read(loan);
        total += bytes?.length ?? 0;
        this.update(feed.size ? total / feed.size : undefined, `${(total / 1e6).toFixed(1)} MB`);
        return bytes;
      };
      return { ...feed, read };
    };
    return { ...source, open };
  }
}

/** For a command that reads a source to its end: it shows its progress, and Ctrl-C ends it early. */
export function attended(label: string): (source: Source) => Source {
  return (source) => interruptible(new Progress(label).track(source));
}
