import type { ColourMatrix } from "../../../hal/ports/display.ts";
import type { Region } from "../../signalling/region.ts";
import type { PictureInfo } from "../video/picture.ts";

/** By matrix_coefficients. The FCC's and SMPTE 240M's are within two levels of their successors. */
const MATRICES = new Map<number, ColourMatrix>([
  [1, "bt709"],
  [4, "bt601"],
  [5, "bt601"],
  [6, "bt601"],
  [7, "bt709"],
]);
const TALLEST_STANDARD_DEFINITION = 576;

/** As signalled, or else the default of ARIB STD-B32 (table 1-1, note 5), ETR 154 (5.1.5) or A/53 part 4 (6.1.4). */
export function colourMatrixOf(
  { colour, height }: PictureInfo,
  standard: Region["standard"] | undefined,
): ColourMatrix {
  const usual = standard === "isdb" || height > TALLEST_STANDARD_DEFINITION ? "bt709" : "bt601";
  return MATRICES.get(colour?.matrix ?? 0) ?? usual;
}
