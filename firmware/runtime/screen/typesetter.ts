import { createCanvas } from "@napi-rs/canvas";
import { cssFont, type FontWeight } from "./fonts.ts";

const ELLIPSIS = "…";
/** Several screens' worth. */
const MOST_REMEMBERED = 4096;
/** No line holds more characters, so no more need be measured. */
const LONGEST_LINE = 240;

const WIDE = String.raw`[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\u{1f200}-\u{1f2ff}\u{20000}-\u{2ffff}]`;
/** Japanese may break between any two characters, except after an opening mark and before a closing one or a small kana. */
const OPENING = "[「『（【〈《［｛〔]";
const CLOSING = "[、。，．・：；？！」』）】〉》］｝〕ー～々ぁぃぅぇぉっゃゅょァィゥェォッャュョ…!?),.]";
/** A run that is kept on one line, with the spaces after it. */
const UNBROKEN = new RegExp(`${OPENING}*(?:${WIDE}|(?:(?!${WIDE})[^ -])+-*|-+)${CLOSING}* *| +`, "gu");

export const withoutControls = (text: string): string => text.replace(/\p{Cc}/gu, " ");

/** Measures, cuts and breaks text. Skia is slow to shape it, so answers are remembered. */
export class Typesetter {
  private readonly context = createCanvas(1, 1).getContext("2d");
  private readonly widths = new Map<string, number>();
  private readonly paragraphs = new Map<string, string[]>();

  width(text: string, size: number, weight: FontWeight): number {
    return remembered(this.widths, `${size} ${weight} ${text}`, () => {
      this.context.font = cssFont(size, weight, text);
      return text === "" ? 0 : this.context.measureText(text).width;
    });
  }

  /** The text, or as much of it as fits with an ellipsis. */
  shorten(text: string, size: number, weight: FontWeight, room: number): string {
    const whole = text.slice(0, LONGEST_LINE);
    if (this.width(whole, size, weight) <= room + 0.5) return whole;
    const cut = (start: string): string => start.trimEnd() + ELLIPSIS;
    const measure = (start: string): number => this.width(cut(start), size, weight);
    return cut(longestStart(whole, room, measure));
  }

  /** The last of `mostLines` takes all that is left. */
  wrap(text: string, size: number, room: number, mostLines: number): string[] {
    return remembered(this.paragraphs, `${size} ${room} ${mostLines} ${text}`, () => {
      const lines: string[] = [];
      for (const paragraph of text.split("\n")) {
        if (lines.length > mostLines) break;
        lines.push(...this.breakParagraph(withoutControls(paragraph), size, room, mostLines + 1 - lines.length));
      }
      if (lines.length <= mostLines) return lines.map((line) => line.trimEnd());
      const rest = mostLines > 0 ? [`${lines[mostLines - 1]?.trimEnd() ?? ""}${ELLIPSIS}`] : [];
      return [...lines.slice(0, Math.max(0, mostLines - 1)).map((line) => line.trimEnd()), ...rest];
    });
  }

  private breakParagraph(paragraph: string, size: number, room: number, mostLines: number): string[] {
    const measure = (run: string): number => this.width(run, size, "regular");
    const space = measure("n n") - measure("nn");
    const lines: string[] = [];
    let [line, used] = ["", 0];
    for (let [run] of paragraph.matchAll(UNBROKEN)) {
      if (lines.length >= mostLines) return lines;
      const widthOf = (): number => measure(run.trimEnd().slice(0, LONGEST_LINE));
      if (line !== "" && used + widthOf() > room) {
        lines.push(line);
        [line, used] = ["", 0];
      }
      // A word longer than a line, or a script without spaces, is broken anywhere.
      while (widthOf() > room && lines.length < mostLines) {
        const start = longestStart(run.slice(0, LONGEST_LINE), room, measure) || run;
        lines.push(start);
        run = run.slice(start.length);
      }
      line += run;
      used += widthOf() + space * (run.length - run.trimEnd().length);
    }
    return [...lines, line];
  }
}

/** The longest start of a text, short of all of it, that fits. The first guess is by proportion, and is seldom far off. */
function longestStart(text: string, room: number, measure: (start: string) => number): string {
  const characters = Array.from(text);
  const start = (length: number): string => characters.slice(0, length).join("");
  let length = Math.max(0, Math.min(Math.floor((characters.length * room) / measure(text)), characters.length - 1));
  const fitted = measure(start(length)) <= room;
  if (fitted) while (length + 1 < characters.length && measure(start(length + 1)) <= room) length++;
  else while (length > 0 && measure(start(length)) > room) length--;
  return start(length);
}

function remembered<Value>(memory: Map<string, Value>, key: string, compute: () => Value): Value {
  const value = memory.get(key) ?? compute();
  if (memory.size >= MOST_REMEMBERED) memory.clear();
  memory.set(key, value);
  return value;
}
