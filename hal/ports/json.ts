// JSON as people and Python write it. Strings are matched only to step over them.

const STRING = String.raw`("[^"\\]*(?:\\.[^"\\]*)*"?)`;
const COMMENT = new RegExp(String.raw`${STRING}|//[^\r\n]*|/\*[^]*?(?:\*/|$)`, "g");
const LOOSE_TOKEN = new RegExp(String.raw`${STRING}|,(?=\s*[}\]])|\b(true|false|null)\b|(NaN|-?Infinity)`, "gi");

/**
 * Takes out comments and trailing commas, puts `True` in lower case, and makes null of the numbers that JSON lacks.
 * Everything stays on its line, so that a fault can still be pointed to.
 */
export function strictJson(text: string): string {
  return text
    .replace(COMMENT, (comment, string?: string) => string ?? comment.replace(/[^\r\n]/g, " "))
    .replace(
      LOOSE_TOKEN,
      (_token, string?: string, word?: string, notFinite?: string) =>
        string ?? word?.toLowerCase() ?? (notFinite ? "null" : ""),
    );
}
