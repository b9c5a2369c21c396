// DVB text that names no table, as iconv writes it.
import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { decodeDvbText } from "../../firmware/signalling/dvb/text.ts";

const read = (text: string, charset: string, origin: string) =>
  decodeDvbText(execFileSync("iconv", ["-f", "UTF-8", "-t", charset], { input: text }), undefined, [origin]);

describe.each([
  ["fre", "ISO-8859-15", "Journal télévisé : à cœur ouvert"],
  ["ger", "ISO-8859-15", "Grüße aus München"],
  ["spa", "ISO-8859-15", "¿Quién vive aquí? El niño"],
  ["ita", "ISO-8859-15", "Che tempo farà"],
  ["por", "ISO-8859-15", "Informação à noite"],
  ["swe", "ISO-8859-1", "Så mycket bättre"],
  ["dan", "ISO-8859-1", "Søndag på Ærø"],
  ["ice", "ISO-8859-1", "Fréttir og veður"],
  ["pol", "ISO-8859-2", "Wiadomości z Łodzi"],
  ["cze", "ISO-8859-2", "Večerní zprávy"],
  ["hun", "ISO-8859-2", "Híradó és időjárás"],
  ["tur", "ISO-8859-9", "Akşam haberleri ve gündem"],
  ["lit", "ISO-8859-13", "Žinios ir orų prognozė"],
])("%s", (language, national, text) => {
  it.each(["ISO_6937", national, "UTF-8"])("is read from %s", (charset) => {
    expect(read(text, charset, language)).toBe(text);
  });
});

it.each([
  ["rus", "ISO-8859-5", "Вечерние новости"],
  ["gre", "ISO-8859-7", "Δελτίο ειδήσεων"],
  ["ara", "ISO-8859-6", "نشرة الأخبار"],
  ["heb", "ISO-8859-8", "חדשות הערב"],
  ["tha", "ISO-8859-11", "ข่าวภาคค่ำ"],
  ["kor", "EUC-KR", "저녁 뉴스"],
  ["TW", "BIG5", "公視新聞"],
  ["GB", "ISO_6937", "£5 for ½ an hour at 20°, in a café"],
])("reads %s from %s", (origin, charset, text) => {
  expect(read(text, charset, origin)).toBe(text);
});
