/** The ISO 639-2 languages that have a bibliographic code as well, each with its terminological one. */
// prettier-ignore
const BIBLIOGRAPHIC: Partial<Record<string, string>> = {
  alb: "sqi", arm: "hye", baq: "eus", bur: "mya", chi: "zho", cze: "ces", dut: "nld", fre: "fra", geo: "kat", ger: "deu",
  gre: "ell", ice: "isl", mac: "mkd", mao: "mri", may: "msa", per: "fas", rum: "ron", slo: "slk", tib: "bod", wel: "cym",
};

/** One code for each language, since broadcasters use either. */
export function canonicalLanguage(code: string): string {
  const lower = code.toLowerCase();
  return BIBLIOGRAPHIC[lower] ?? lower;
}
