import type { Language } from "../api.ts";
import { ENGLISH, type Words } from "./en.ts";
import { SPANISH } from "./es.ts";
import { JAPANESE } from "./ja.ts";
import { PORTUGUESE } from "./pt.ts";

export type { Words };

export const WORDS: Readonly<Record<Language, Words>> = { en: ENGLISH, ja: JAPANESE, es: SPANISH, pt: PORTUGUESE };
