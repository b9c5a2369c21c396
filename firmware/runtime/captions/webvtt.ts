import type { TimedPage } from "../../signalling/captions/page.ts";
import { cueTextOf, type CueText } from "./cue-text.ts";
import { PageQueue } from "./page-queue.ts";

interface Cue {
  readonly start: number;
  end: number;
  text: CueText;
  /** When its text last changed. */
  changed: number;
}

/** These are in seconds. Text that is added after no longer a pause joins the cue that is open. */
const TYPING_PAUSE = 1.5;
/** A further line joins only a cue this young, so that no line appears long before it is spoken. */
const NEW_LINE_WITHIN = 0.5;
/** A last character that is replaced this soon was a stand-in for an accented one. */
const CORRECTION = 0.2;
/** What the end of the stream cuts short stays at least this long. */
const SHORTEST_LAST_CUE = 1;
/** Pages are held back while a later one may yet take their place. */
const HELD_PAGES = 8;

function continues(cue: Cue, { plain }: CueText, time: number): boolean {
  const old = cue.text.plain;
  const pause = time - cue.changed;
  if (plain.split("\n").length > old.split("\n").length && time - cue.start > NEW_LINE_WITHIN) return false;
  return pause <= TYPING_PAUSE && plain.startsWith(pause <= CORRECTION ? old.slice(0, -1).trimEnd() : old);
}

function timestamp(milliseconds: number): string {
  const field = (unit: number, range: number, digits = 2): string =>
    String(Math.floor(milliseconds / unit) % range).padStart(digits, "0");
  return `${field(3_600_000, Infinity)}:${field(60_000, 60)}:${field(1000, 60)}.${field(1, 1000, 3)}`;
}

/** Gathers the pages of one track into cues. Text that is typed out letter by letter makes one cue a line. */
export class WebVttWriter {
  private readonly held = new PageQueue(HELD_PAGES);
  private readonly cues: Cue[] = [];

  add(timed: TimedPage): void {
    const settled = this.held.add(timed);
    if (settled) this.take(settled);
  }

  /** The whole file, with times counted from `origin`. `end` is when the stream ended. */
  finish(origin: number, end: number): { readonly text: string; readonly cues: number } {
    const held = this.held.takeAll();
    for (const timed of held) this.take(timed);
    const last = this.cues.at(-1);
    if (last && held.at(-1)?.page) last.end = Math.min(last.end, Math.max(end, last.changed + SHORTEST_LAST_CUE));
    const blocks = this.cues.flatMap(({ start, end: cueEnd, text: { markup, top } }) => {
      const [from = 0, to = 0] = [start, cueEnd].map((time) => Math.max(0, Math.round((time - origin) * 1000)));
      const settings = top === undefined ? "" : ` line:${top}%`;
      return to > from ? [`\n${timestamp(from)} --> ${timestamp(to)}${settings}\n${markup}\n`] : [];
    });
    return { text: `WEBVTT\n${blocks.join("")}`, cues: blocks.length };
  }

  private take({ time: stamped, until, page }: TimedPage): void {
    const last = this.cues.at(-1);
    const time = Math.max(stamped, last?.changed ?? -Infinity);
    const open = last && last.end >= time ? last : undefined;
    const text = page && cueTextOf(page);
    if (open && text?.markup === open.text.markup) open.end = until;
    else if (open && text && continues(open, text, time)) Object.assign(open, { text, end: until, changed: time });
    else {
      if (open) open.end = time;
      if (text) this.cues.push({ start: time, end: until, text, changed: time });
    }
  }
}
