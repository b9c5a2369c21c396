// Downloaded glyphs (DRCS): ARIB STD-B24 volume 1 part 2, annex D.
import { BitReader } from "../../bit-reader.ts";
import { alphaOf, withAlpha, type Bitmap, type Colour } from "../page.ts";

interface Glyph {
  readonly width: number;
  readonly height: number;
  readonly levels: number;
  readonly pixels: Uint8Array;
}

const LAST_PATTERN_MODE = 1;
const MOST_GLYPHS = 512;

/** Undefined for a geometric one. */
function readFont(body: BitReader): Glyph | undefined {
  if (body.skip(4).bits(4) > LAST_PATTERN_MODE) {
    body.bytes(body.skip(16).bits(16));
    return undefined;
  }
  const [levels, width, height] = [body.bits(8) + 2, body.bits(8), body.bits(8)];
  const depth = Math.ceil(Math.log2(levels));
  const pattern = new BitReader(body.bytes(Math.ceil((width * height * depth) / 8)));
  if (body.overrun || width * height === 0) return undefined;
  return {
    width,
    height,
    levels,
    pixels: new Uint8Array(width * height).map(() => Math.min(pattern.bits(depth), levels - 1)),
  };
}

const keyOf = (set: number, code: number): number => (set << 16) | (code & 0x7f7f);

export class GlyphStore {
  private readonly glyphs = new Map<number, Glyph>();

  /** Of the sizes in which a glyph comes, the largest is kept. */
  define(data: Uint8Array, twoByteCodes: boolean): void {
    const body = new BitReader(data);
    for (let count = body.bits(8); count > 0 && !body.overrun; count--) {
      const code = body.bits(16);
      const key = twoByteCodes ? keyOf(0, code) : keyOf((code >> 8) & 0x0f, code & 0xff);
      const fonts = Array.from({ length: body.bits(8) }, () => readFont(body)).filter((font) => font !== undefined);
      const [largest] = fonts.sort((a, b) => b.pixels.length - a.pixels.length);
      this.glyphs.delete(key);
      if (largest) this.glyphs.set(key, largest);
      const [oldest = key] = this.glyphs.keys();
      if (this.glyphs.size > MOST_GLYPHS) this.glyphs.delete(oldest);
    }
  }

  bitmap(set: number, code: number, colour: Colour): Bitmap | undefined {
    const glyph = this.glyphs.get(keyOf(set, code));
    if (!glyph) return undefined;
    const { width, height, levels, pixels } = glyph;
    const shade = (level: number): Colour => withAlpha(colour, Math.round((alphaOf(colour) * level) / (levels - 1)));
    return { width, height, pixels, palette: Array.from({ length: levels }, (_, level) => shade(level)) };
  }
}
