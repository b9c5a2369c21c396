// The commands of one caption service: CEA-708 clauses 8.9 and 8.10.
import { BitReader } from "../../bit-reader.ts";
import type { CaptionPage } from "../page.ts";
import {
  readPenAttributes,
  readPenColours,
  readWindowAttributes,
  readWindowDefinition,
  type WindowDefinition,
} from "./dtvcc-attributes.ts";
import { characterOf, Code, codeLength } from "./dtvcc-codes.ts";
import { ANCHOR_POINTS_PER_CELL, layOutWindows } from "./dtvcc-layout.ts";
import { DtvccWindow } from "./dtvcc-window.ts";
import { NARROW_COLUMNS, WIDE_COLUMNS } from "./grid.ts";

/** What the caption service descriptor says. */
export interface ServiceHints {
  readonly wide: boolean;
  readonly korean: boolean;
}

/** A delay ends early when this much is waiting. */
const INPUT_BUFFER_BYTES = 128;
const DELAY_UNIT = 0.1;
/** For text whose window was defined before we tuned in: three rows at the bottom, without a fill. */
const STAND_IN_WINDOW: WindowDefinition = {
  visible: false,
  priority: 0,
  relative: true,
  anchorVertical: 100,
  anchorHorizontal: 50,
  anchorPoint: 7,
  rows: 3,
  columns: NARROW_COLUMNS,
  windowStyle: 2,
  penStyle: 1,
};

export class DtvccService {
  /** What is displayed may have changed. The reader clears it. */
  touched = false;
  hints: ServiceHints | undefined;
  private readonly windows = new Map<number, DtvccWindow>();
  /** It takes the text until a window is defined, and becomes the first unknown window that is asked to show. */
  private standIn: DtvccWindow | undefined = new DtvccWindow(STAND_IN_WINDOW);
  private current = this.standIn;
  /** The start of a code that the next block will finish. */
  private unfinished: number[] = [];
  private waiting: number[][] = [];
  private delayedUntil = -Infinity;
  /** A window has been seen that only a 16:9 screen could hold. */
  private wide = false;

  get page(): CaptionPage | undefined {
    return layOutWindows([...this.windows.values()], this.wide || this.hints?.wide ? WIDE_COLUMNS : NARROW_COLUMNS);
  }

  push(block: readonly number[], cut: boolean, time: number): void {
    const bytes = [...this.unfinished, ...block];
    while (codeLength(bytes) <= bytes.length) {
      const code = bytes.splice(0, codeLength(bytes));
      if (code[0] === Code.RST) this.reset();
      else if (code[0] !== Code.DLC) this.waiting.push(code);
      if (code[0] === Code.DLC || this.waiting.flat().length >= INPUT_BUFFER_BYTES) this.delayedUntil = -Infinity;
      this.advanceTo(time);
    }
    this.unfinished = cut ? [] : bytes;
  }

  /** Carries out what a delay has held back, if its time has come. */
  advanceTo(time: number): void {
    while (time >= this.delayedUntil) {
      const code = this.waiting.shift();
      this.delayedUntil = code?.[0] === Code.DLY ? time + (code[1] ?? 0) * DELAY_UNIT : -Infinity;
      if (!code) return;
      this.execute(code);
    }
  }

  private reset(): void {
    this.windows.clear();
    this.current = this.standIn = undefined;
    this.waiting = [];
    this.delayedUntil = -Infinity;
    this.touched = true;
  }

  private execute(bytes: readonly number[]): void {
    const body = new BitReader(Uint8Array.from(bytes));
    const code = body.bits(8);
    const text = characterOf(bytes, this.hints?.korean ?? false);
    const shownBefore = this.current?.visible ?? false;
    if (text !== undefined) this.current?.write(text);
    else if (code >= Code.DF0) this.defineWindow(code - Code.DF0, body);
    else if (code >= Code.CW0 && code < Code.CLW) this.current = this.windows.get(code - Code.CW0) ?? this.standIn;
    else if (code >= Code.CLW && code <= Code.DLW) this.commandWindows(code, body.bits(8));
    else if (this.current) commandWindow(this.current, code, body);
    this.touched ||= shownBefore;
  }

  private defineWindow(id: number, body: BitReader): void {
    const definition = readWindowDefinition(body);
    const { relative, anchorHorizontal, columns } = definition;
    this.wide ||=
      columns > NARROW_COLUMNS || (!relative && anchorHorizontal >= NARROW_COLUMNS * ANCHOR_POINTS_PER_CELL);
    const known = this.windows.get(id);
    this.touched ||= definition.visible || (known?.visible ?? false);
    known?.define(definition);
    this.current = known ?? new DtvccWindow(definition);
    this.standIn = undefined;
    this.windows.set(id, this.current);
  }

  private commandWindows(code: number, bitmap: number): void {
    if (this.standIn && bitmap !== 0 && (code === Code.DSW || code === Code.TGW)) {
      this.windows.set(Math.log2(bitmap & -bitmap), this.standIn);
      this.standIn = undefined;
    }
    for (const [id, window] of this.windows) {
      if (((bitmap >> id) & 1) === 0) continue;
      this.touched = true;
      if (code === Code.CLW) window.clear();
      else if (code !== Code.DLW) window.visible = code === Code.TGW ? !window.visible : code === Code.DSW;
      else {
        this.windows.delete(id);
        if (window === this.current) this.current = undefined;
      }
    }
  }
}

function commandWindow(window: DtvccWindow, code: number, body: BitReader): void {
  if (code === Code.BS) window.backspace();
  else if (code === Code.FF) window.formFeed();
  else if (code === Code.CR) window.carriageReturn();
  else if (code === Code.HCR) window.clearLine();
  else if (code === Code.SPA) window.pen = { ...window.pen, ...readPenAttributes(body) };
  else if (code === Code.SPC) window.pen = { ...window.pen, ...readPenColours(body) };
  else if (code === Code.SPL) window.moveTo(body.skip(4).bits(4), body.skip(2).bits(6));
  else if (code === Code.SWA) window.attributes = readWindowAttributes(body);
}
