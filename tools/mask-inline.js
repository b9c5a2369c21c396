/**
 * TypeScript parsers refuse AssemblyScript's decorator on a free function. This turns each one that
 * stands on a line of its own into a comment of the same length, so positions stay true.
 * @param {string} source
 * @returns {string}
 */
export function maskInline(source) {
  return source.replace(/^([ \t]*)@inline$/gm, "$1//nline");
}
