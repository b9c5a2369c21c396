import { createCanvas, type Canvas, type SKRSContext2D } from "@napi-rs/canvas";
import {
  alphaOf,
  BLACK,
  isBlank,
  type Area,
  type Bitmap,
  type CaptionPage,
  type Cell,
  type Colour,
  type TextStyle,
} from "../../signalling/captions/page.ts";
import { captionFont } from "../screen/fonts.ts";

/** All these are fractions of the font size. */
const BASELINE_BELOW_MIDDLE = 0.36;
const EDGE = 0.07;
const UNDERLINE = { below: 0.12, thickness: 0.06 };
const ITALIC_SLANT = 0.2;
/** A narrow letter in a wide cell is widened by no more than this. */
const MOST_STRETCH = 1.2;
/** Text on a background that is clearer than this is given an outline, so that it can be read on any picture. */
const SOLID_ENOUGH = 96;
const OUTLINE: TextStyle["edge"] = { kind: "outline", colour: BLACK };

/** In vertical writing these lie on their side, and commas and full stops move to the top right. */
const TURNED = /[ー〜～…‥―－（）「」『』【】〈〉《》［］｛｝＜＞→←➡]/u;
const RAISED = /[、。]/u;
const RAISE = 0.6;

const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}]/u;
const RIGHT_TO_LEFT_EMBEDDING = "\u202b";

const css = (colour: Colour): string => `#${colour.toString(16).padStart(8, "0")}`;

function canvasOf({ width, height, pixels, palette }: Bitmap): Canvas {
  const canvas = createCanvas(width, height);
  const context = canvas.getContext("2d");
  const image = context.createImageData(width, height);
  const view = new DataView(image.data.buffer, image.data.byteOffset);
  for (let at = 0; at < pixels.length; at++) view.setUint32(4 * at, palette[pixels[at] ?? 0] ?? 0);
  context.putImageData(image, 0, 0);
  return canvas;
}

/** Such a line is drawn as one piece, so that Skia orders and joins its letters. */
function joinedIfRightToLeft(line: readonly Cell[]): readonly Cell[] {
  const first = line.find(({ text }) => RIGHT_TO_LEFT.test(text));
  if (!first) return line;
  const x = Math.min(...line.map((cell) => cell.x));
  const width = Math.max(...line.map((cell) => cell.x + cell.width)) - x;
  const text = RIGHT_TO_LEFT_EMBEDDING + line.map((cell) => cell.text).join("");
  return [{ ...first, text, x, width, glyphWidth: width }];
}

/** Draws a page into a rectangle of the context, which is left as it was found. Pixels are taken to be square. */
export function paintCaptions(context: SKRSContext2D, page: CaptionPage, into: Area): void {
  const scaleY = into.height / page.height;
  const scaleX = Math.min(into.width / page.width, page.keepsShape ? scaleY : Infinity);
  const left = into.x + (into.width - page.width * scaleX) / 2;
  /** On whole pixels, so that neighbours meet with no seam. */
  const place = (area: Area): Area => {
    const [x, y] = [Math.round(left + area.x * scaleX), Math.round(into.y + area.y * scaleY)];
    const [right, bottom] = [left + (area.x + area.width) * scaleX, into.y + (area.y + area.height) * scaleY];
    return { x, y, width: Math.round(right) - x, height: Math.round(bottom) - y };
  };
  const fill = (area: Area, colour: Colour): void => {
    const { x, y, width, height } = place(area);
    context.fillStyle = css(colour);
    context.fillRect(x, y, width, height);
  };

  context.save();
  context.beginPath();
  context.rect(into.x, into.y, into.width, into.height);
  context.clip();
  for (const area of page.fills) fill(area, area.colour);
  for (const image of page.images) {
    const { x, y, width, height } = place(image);
    context.drawImage(canvasOf(image.bitmap), x, y, width, height);
  }
  const cells = page.lines.flat();
  for (const cell of cells) fill(cell, cell.style.background);
  for (const cell of page.lines.flatMap(joinedIfRightToLeft)) {
    const glyph = { glyphWidth: cell.glyphWidth * scaleX, glyphHeight: cell.glyphHeight * scaleY };
    drawCell(context, { ...cell, ...place(cell), ...glyph }, page.vertical ?? false);
  }
  context.restore();
}

function drawCell(context: SKRSContext2D, cell: Cell, vertical: boolean): void {
  const { x, y, width, height, glyphWidth, glyphHeight, style, bitmap } = cell;
  if (glyphWidth < 1 || glyphHeight < 1) return;
  const edge =
    style.edge ?? (alphaOf(style.background) < SOLID_ENOUGH && alphaOf(style.colour) > 0 ? OUTLINE : undefined);
  context.save();
  context.translate(x + width / 2, y + height / 2);
  context.fillStyle = css(style.colour);
  if (style.underline) {
    const top = glyphHeight * (BASELINE_BELOW_MIDDLE + UNDERLINE.below);
    context.fillRect(-width / 2, top, width, Math.max(1, glyphHeight * UNDERLINE.thickness));
  }
  if (bitmap) drawDownloaded(context, cell, bitmap, edge);
  else if (!isBlank(cell)) drawCharacter(context, cell, edge, vertical);
  context.restore();
}

function drawDownloaded(context: SKRSContext2D, cell: Cell, bitmap: Bitmap, edge: TextStyle["edge"]): void {
  const { glyphWidth, glyphHeight } = cell;
  const stamp = (canvas: Canvas, x: number, y: number): void =>
    context.drawImage(canvas, x - glyphWidth / 2, y - glyphHeight / 2, glyphWidth, glyphHeight);
  if (edge) {
    const shape = canvasOf({
      ...bitmap,
      palette: bitmap.palette.map((shade) => (alphaOf(shade) > 0 ? edge.colour : 0)),
    });
    const steps = (edge.kind === "outline" ? [-1, 0, 1] : [1]).map((step) => step * glyphHeight * EDGE * Math.SQRT1_2);
    for (const x of steps) for (const y of steps) stamp(shape, x, y);
  }
  stamp(canvasOf(bitmap), 0, 0);
}

function drawCharacter(context: SKRSContext2D, cell: Cell, edge: TextStyle["edge"], vertical: boolean): void {
  const { text, style, glyphWidth, glyphHeight: size } = cell;
  context.font = captionFont(size, style.bold ? "bold" : "regular", text);
  context.textAlign = "left";
  context.textBaseline = "alphabetic";
  const advance = context.measureText(text).width;
  if (vertical && TURNED.test(text)) context.rotate(Math.PI / 2);
  if (vertical && RAISED.test(text)) context.translate(size * RAISE, -size * RAISE);
  context.transform(Math.min(glyphWidth / advance, MOST_STRETCH), 0, style.italic ? -ITALIC_SLANT : 0, 1, 0, 0);
  const [x, y] = [-advance / 2, size * BASELINE_BELOW_MIDDLE];
  if (edge) {
    const offset = edge.kind === "shadow" ? size * EDGE : 0;
    context.strokeStyle = css(edge.colour);
    context.lineJoin = "round";
    context.lineWidth = size * EDGE * (edge.kind === "shadow" ? 1 : 2);
    context.strokeText(text, x + offset, y + offset);
  }
  context.fillText(text, x, y);
}
