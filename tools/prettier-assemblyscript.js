import { parsers as builtIn } from "prettier/plugins/typescript";
import { maskInline } from "./mask-inline.js";

/** Prettier prints a line comment from the original text, so a masked decorator comes back as it was. */
export const parsers = {
  /** @type {import("prettier").Parser<unknown>} */
  assemblyscript: {
    ...builtIn.typescript,
    parse: (text, options) => /** @type {unknown} */ (builtIn.typescript.parse(maskInline(text), options)),
  },
};
