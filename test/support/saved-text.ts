const utf16le = (text: string) => Buffer.from(text, "utf16le");

/** The ways in which editors save one text. */
export const SAVED_FORMS: [string, (text: string) => Buffer][] = [
  ["UTF-8 with a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE with a mark", (text) => utf16le(`\ufeff${text}`)],
  ["UTF-16BE with a mark", (text) => utf16le(`\ufeff${text}`).swap16()],
  ["UTF-16LE with no mark", (text) => utf16le(text)],
  ["UTF-16BE with no mark", (text) => utf16le(text).swap16()],
  ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
  ["blank lines", (text) => Buffer.from(`\n \n${text.replaceAll("\n", "\n\t\n")}\n\n`)],
];
