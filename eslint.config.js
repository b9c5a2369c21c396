import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";
import { importRules } from "./tools/import-rules.js";
import { maskInline } from "./tools/mask-inline.js";

const KERNELS = "firmware/kernels/**/*.ts";

export default defineConfig(
  { ignores: ["build", "dist", "reports"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    plugins: { rooftop: { rules: { imports: importRules } } },
    rules: { "rooftop/imports": "error", eqeqeq: "error", "no-undef": "off" },
  },
  {
    files: ["{app,boards,firmware,hal,tools}/**/*.ts"],
    ignores: [KERNELS],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-confusing-void-expression": [
        "error",
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: [KERNELS],
    languageOptions: {
      parser: {
        meta: { name: "assemblyscript" },
        parseForESLint: (text, options) => typescript.parser.parseForESLint(maskInline(text), options),
      },
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": "error",
      // 64-bit integer literals are exact in AssemblyScript.
      "no-loss-of-precision": "off",
    },
  },
);
