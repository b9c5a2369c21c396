import { isBlank, type CaptionPage, type Cell, type TextStyle } from "../../signalling/captions/page.ts";

export interface CueText {
  /** Lines of text, with no markup. */
  readonly plain: string;
  /** The same as WebVTT cue text. */
  readonly markup: string;
  /** How far down the screen it starts, in per cent, if it is all in the upper half. */
  readonly top: number | undefined;
}

/** WebVTT's own classes, by red in bit 0, green in bit 1 and blue in bit 2. Black and white are left to the player. */
const COLOUR_CLASSES = [undefined, "red", "lime", "yellow", "blue", "magenta", "cyan", undefined];
const BRIGHT = 128;

function tagsOf({ colour, italic, bold, underline }: TextStyle): string[] {
  const bits = [24, 16, 8].reduce((sum, shift, bit) => sum | (((colour >>> shift) & 0xff) >= BRIGHT ? 1 << bit : 0), 0);
  const name = COLOUR_CLASSES[bits];
  return [name && `c.${name}`, bold && "b", italic && "i", underline && "u"].filter((tag) => typeof tag === "string");
}

/** A lone ">" is legal, but FFmpeg drops it, and American captions mark each new speaker with two. */
const escape = (text: string): string => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const touches = (a: Cell, b: Cell): boolean =>
  Math.max(a.x - b.x - b.width, b.x - a.x - a.width, a.y - b.y - b.height, b.y - a.y - a.height) < 1;

interface Span {
  /** The space before it, which stays outside its tags. */
  readonly space: string;
  readonly tags: readonly string[];
  text: string;
}

/** Any run of blanks and gaps becomes one space. */
function spansOf(line: readonly Cell[]): Span[] {
  const cells = line.filter(({ ruby }) => !ruby);
  const spans: Span[] = [];
  let space = "";
  cells.forEach((cell, index) => {
    const joined = index === 0 || cells.slice(0, index).some((other) => touches(other, cell));
    if (isBlank(cell)) space ||= cell.text === "\u3000" ? cell.text : " ";
    else {
      const [last, tags] = [spans.at(-1), tagsOf(cell.style)];
      if (!joined) space ||= " ";
      if (last?.tags.join() === tags.join()) last.text += space + cell.text;
      else spans.push({ space: last ? space : "", tags, text: cell.text });
      space = "";
    }
  });
  return spans;
}

function markUp({ space, tags, text }: Span): string {
  return space + tags.reduceRight((inner, tag) => `<${tag}>${inner}</${tag.charAt(0)}>`, escape(text));
}

/** Undefined if the page has no text. Ruby is left out. */
export function cueTextOf(page: CaptionPage): CueText | undefined {
  const lines = page.lines.map(spansOf).filter((spans) => spans.length > 0);
  if (lines.length === 0) return undefined;
  const cells = page.lines.flat();
  const high = cells.every(({ y, height }) => y + height <= page.height / 2);
  const top = cells.reduce((least, { y }) => Math.min(least, y), page.height);
  return {
    plain: lines.map((spans) => spans.map(({ space, text }) => space + text).join("")).join("\n"),
    markup: lines.map((spans) => spans.map(markUp).join("")).join("\n"),
    top: high ? Math.max(0, Math.round((100 * top) / page.height)) : undefined,
  };
}
