import { createRequire } from "node:module";
import { GlobalFonts } from "@napi-rs/canvas";

/** Each is a file with the glyphs of one script. Skia tries them in this order. */
const SUBSETS = ["latin", "latin-ext", "cyrillic", "cyrillic-ext", "greek", "vietnamese"];
const WEIGHTS = { regular: 400, bold: 600 } as const;

export type FontWeight = keyof typeof WEIGHTS;

const families = new Map<FontWeight, string>();

function register(weight: FontWeight): string {
  const { resolve } = createRequire(import.meta.url);
  const chain = SUBSETS.map((subset) => {
    const family = `Rooftop ${subset} ${weight}`;
    GlobalFonts.registerFromPath(
      resolve(`@fontsource/inter/files/inter-${subset}-${WEIGHTS[weight]}-normal.woff2`),
      family,
    );
    return `"${family}"`;
  }).join(", ");
  families.set(weight, chain);
  return chain;
}

/** A CSS font for the canvas, from the fonts that ship with Rooftop, so that every board draws alike. */
export function cssFont(size: number, weight: FontWeight): string {
  return `${size}px ${families.get(weight) ?? register(weight)}`;
}
