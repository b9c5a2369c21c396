import { createRequire } from "node:module";
import { GlobalFonts } from "@napi-rs/canvas";

const WEIGHTS = { regular: 400, bold: 600 } as const;

export type FontWeight = keyof typeof WEIGHTS;

interface Font {
  readonly file: (weight: FontWeight) => string;
  /** The characters beyond `COMMON` that it is loaded for. Without this it is always loaded. */
  readonly wantedFor?: RegExp;
}

const INTER_SUBSETS = ["latin", "latin-ext", "cyrillic", "cyrillic-ext", "greek", "vietnamese"];
/** The letters and punctuation of European text, all of which Inter has. */
const COMMON = /[\p{ASCII}\u0080-\u0148\u014a-\u017f\u0218-\u021b\u0384-\u03ce\u0400-\u045f–—‘’‚“”„•…€™№]/gu;
const JAPANESE_STYLES = { regular: "400Regular", bold: "600SemiBold" } as const;
const SYMBOLS = /[\u2190-\u2bff]/;
const BOX_DRAWING = /[\u2500-\u259f]/;

/** Skia tries them in this order. */
const FONTS: readonly Font[] = [
  ...INTER_SUBSETS.map((subset): Font => ({
    file: (weight) => `@fontsource/inter/files/inter-${subset}-${WEIGHTS[weight]}-normal.woff2`,
  })),
  {
    // It has the boxed ARIB symbols too. Being TrueType, it is read in place, where WOFF2 is unpacked into memory.
    file: (weight) =>
      `@expo-google-fonts/noto-sans-jp/${JAPANESE_STYLES[weight]}/NotoSansJP_${JAPANESE_STYLES[weight]}.ttf`,
    wantedFor: /[\u2010-\u{2ffff}]/u,
  },
  {
    file: (weight) => `@fontsource/noto-sans-symbols/files/noto-sans-symbols-symbols-${WEIGHTS[weight]}-normal.woff2`,
    wantedFor: SYMBOLS,
  },
  {
    file: () => "@fontsource/noto-sans-symbols-2/files/noto-sans-symbols-2-symbols-400-normal.woff2",
    wantedFor: SYMBOLS,
  },
  {
    // Fractions, mathematics and rare letters; also Hebrew and Arabic.
    file: (weight) => `dejavu-fonts-ttf/ttf/DejaVuSans${weight === "bold" ? "-Bold" : ""}.ttf`,
    wantedFor: /[\u0149-\u2bff]/,
  },
  {
    // Coarse and large, so a last resort: for three ARIB characters that no other font here has, Korean and Thai.
    file: () => "@fontsource/unifontex/files/unifontex-latin-400-normal.woff2",
    wantedFor: /[\u0fd6\u27d0\u9fc5\p{Script=Hangul}\p{Script=Thai}]/u,
  },
];

const gridFont = (weight: FontWeight): string =>
  `dejavu-fonts-ttf/ttf/DejaVuSansMono${weight === "bold" ? "-Bold" : ""}.ttf`;

/** Every file that may be asked for, as a package and a path in it. */
export const FONT_FILES = [gridFont, ...FONTS.map(({ file }) => file)].flatMap((file) => [
  file("regular"),
  file("bold"),
]);

const families = new Map<string, string>();

/** Registers the file on first use. */
function familyOf(file: string): string {
  let family = families.get(file);
  if (family === undefined) {
    family = `Rooftop font${families.size}`;
    GlobalFonts.registerFromPath(createRequire(import.meta.url).resolve(file), family);
    families.set(file, family);
  }
  return family;
}

/**
 * A CSS font for the canvas, from the fonts that ship with Rooftop, so that every board draws alike.
 * It is good for European text and for `text`; a large font is loaded only when a text needs it.
 */
export function cssFont(size: number, weight: FontWeight, text = ""): string {
  const uncommon = text.replace(COMMON, "");
  const fonts = FONTS.filter(({ wantedFor }) => wantedFor?.test(uncommon) ?? true);
  return `${size}px ${fonts.map(({ file }) => `"${familyOf(file(weight))}"`).join(", ")}`;
}

/** The same for a character in a grid of captions, where European letters are all of one width. */
export function captionFont(size: number, weight: FontWeight, text: string): string {
  const gridded = text.replace(COMMON, "") === "" || BOX_DRAWING.test(text);
  if (!gridded) return cssFont(size, weight, text);
  return `${size}px "${familyOf(gridFont(weight))}"`;
}
