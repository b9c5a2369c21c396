export default {
  printWidth: 120,
  plugins: ["./tools/prettier-assemblyscript.js"],
  overrides: [{ files: "firmware/kernels/**/*.ts", options: { parser: "assemblyscript" } }],
};
