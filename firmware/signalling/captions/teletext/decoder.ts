// Teletext subtitles: the packets of ETSI EN 300 706 clause 9, carried as EN 300 472 says.
import { BitReader } from "../../bit-reader.ts";
import type { PesDecoder, TimedPage } from "../page.ts";
import { hasOddParity } from "../parity.ts";
import { chooseSet, designatedSet, FIRST_CHARACTER } from "./character-sets.ts";
import { enhancedCharacters, LAST_ROW } from "./enhancements.ts";
import { decodeNibble, decodeTriplet } from "./hamming.ts";
import { layOutPage } from "./layout.ts";

const isEbuData = (identifier: number): boolean => identifier >> 4 === 1 || (identifier >= 0x99 && identifier <= 0x9b);
const TELETEXT_UNITS = [0x02, 0x03];
const UNIT_BYTES = 44;
const Packet = { header: 0, enhancement: 26, pageSets: 28, magazineSets: 29 } as const;
/** The designation codes of packets 28 and 29 that name character sets. */
const SET_DESIGNATIONS = [0, 4];
const TRIPLETS = 13;
const MOST_PAGES = 32;

/** Rows that come within this many seconds of their header are shown with it, so that a page does not flicker. */
const ONE_TRANSMISSION = 0.5;
/** A subtitle that has not been sent again or cleared for this long is taken down. */
const STALE = 30;

const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) =>
  [0, 1, 2, 3, 4, 5, 6, 7].reduce((reversed, bit) => (reversed << 1) | ((byte >> bit) & 1), 0),
);

interface Header {
  readonly time: number;
  readonly boxedOnly: boolean;
  readonly inhibited: boolean;
  readonly nationalOption: number;
}

interface Designations {
  readonly first: number;
  readonly second: number;
}

interface StoredPage {
  readonly number: number;
  header: Header;
  designations?: Designations | undefined;
  readonly rows: Map<number, Uint8Array>;
  /** Triplets, by the designation code of their packet. */
  enhancements: (number | undefined)[][];
}

function readTriplets(data: Uint8Array): (number | undefined)[] {
  return Array.from({ length: TRIPLETS }, (_, index) => decodeTriplet(data.subarray(1 + 3 * index)));
}

function readDesignations(data: Uint8Array): Designations | undefined {
  const [first, second] = readTriplets(data);
  if (!SET_DESIGNATIONS.includes(decodeNibble(data[0]) ?? -1) || first === undefined || second === undefined)
    return undefined;
  const isTextPage = (first & 0x0f) === 0;
  return isTextPage ? { first: (first >> 7) & 0x7f, second: (first >> 14) | ((second & 7) << 4) } : undefined;
}

/** Decodes the pages that it is told of, and any others that are flagged as subtitles. Page 888 is 0x888. */
export class TeletextDecoder implements PesDecoder {
  private readonly pages = new Map<number, StoredPage>();
  /** These two by magazine. */
  private readonly receiving = new Map<number, StoredPage>();
  private readonly magazineSets = new Map<number, Designations>();
  private readonly changed = new Set<StoredPage>();

  /** `declared` has the pages that the PMT names, with their languages. Any other is taken to be in `usualLanguage`. */
  constructor(
    private readonly declared: ReadonlyMap<number, string | undefined>,
    private readonly usualLanguage: string | undefined,
    private readonly emit: (page: number, timed: TimedPage) => void,
  ) {}

  push(payload: Uint8Array, time: number, afterGap: boolean): void {
    // A header may have been lost, and the rows that follow would then be another page's.
    if (afterGap) this.receiving.clear();
    const units = new BitReader(payload);
    if (!isEbuData(units.bits(8))) return;
    for (const { id, data } of units.untilEnd(() => ({ id: units.bits(8), data: units.bytes(units.bits(8)) }))) {
      if (!TELETEXT_UNITS.includes(id) || data.length !== UNIT_BYTES) continue;
      this.takePacket(
        data.subarray(2).map((byte) => REVERSED[byte] ?? 0),
        time,
      );
    }
    for (const page of this.changed) this.report(page, time);
    this.changed.clear();
  }

  private takePacket(packet: Uint8Array, time: number): void {
    const [low, high] = [decodeNibble(packet[0]), decodeNibble(packet[1])];
    if (low === undefined || high === undefined) return;
    const [magazine, number, data] = [low & 7 || 8, (high << 1) | (low >> 3), packet.subarray(2)];
    const page = this.receiving.get(magazine);
    if (number === Packet.header) this.takeHeader(magazine, data, time);
    else if (number === Packet.magazineSets) {
      const designations = readDesignations(data);
      if (designations) this.magazineSets.set(magazine, designations);
    } else if (page) this.addToPage(page, number, data);
  }

  private takeHeader(magazine: number, data: Uint8Array, time: number): void {
    this.receiving.delete(magazine);
    const [units, tens, , c4, , c5to6, c7to10, c11to14] = Array.from(data.subarray(0, 8), decodeNibble);
    if (c11to14 === undefined) return;
    const serial = (c11to14 & 1) !== 0;
    if (serial) this.receiving.clear();
    if (units === undefined || tens === undefined || c4 === undefined || c5to6 === undefined) return;

    const number = (magazine << 8) | (tens << 4) | units;
    const discovered = (c5to6 & 8) !== 0 && units <= 9 && tens <= 9 && this.pages.size < MOST_PAGES;
    if (!this.pages.has(number) && !this.declared.has(number) && !discovered) return;
    const header = {
      time,
      boxedOnly: c5to6 >> 2 !== 0,
      inhibited: ((c7to10 ?? 0) & 8) !== 0,
      nationalOption: ((c11to14 & 2) << 1) | ((c11to14 & 4) >> 1) | (c11to14 >> 3),
    };
    const erase = (c4 & 8) !== 0;
    const kept = erase ? undefined : this.pages.get(number);
    const page = kept ?? { number, header, rows: new Map<number, Uint8Array>(), enhancements: [] };
    page.header = header;
    this.pages.set(number, page);
    this.receiving.set(magazine, page);
    this.changed.add(page);
  }

  private addToPage(page: StoredPage, number: number, data: Uint8Array): void {
    if (number <= LAST_ROW) {
      const old = page.rows.get(number);
      page.rows.set(
        number,
        data.map((byte, column) => (hasOddParity(byte) ? byte & 0x7f : (old?.[column] ?? FIRST_CHARACTER))),
      );
    } else if (number === Packet.enhancement) {
      const designation = decodeNibble(data[0]);
      if (designation === 0) page.enhancements = [];
      if (designation !== undefined) page.enhancements[designation] = readTriplets(data);
    } else if (number === Packet.pageSets) page.designations = readDesignations(data) ?? page.designations;
    else return;
    this.changed.add(page);
  }

  private report({ number, header, designations, rows, enhancements }: StoredPage, now: number): void {
    const { first, second } = designations ?? this.magazineSets.get(number >> 8) ?? {};
    const set = chooseSet(header.nationalOption, first, this.declared.get(number) ?? this.usualLanguage);
    const sets = [set, (second === undefined ? undefined : designatedSet(second)) ?? set] as const;
    const enhanced = enhancedCharacters(enhancements.flat(), set);
    const page = header.inhibited ? undefined : layOutPage({ rows, enhanced, sets, boxedOnly: header.boxedOnly });
    const time = Math.abs(now - header.time) <= ONE_TRANSMISSION ? header.time : now;
    this.emit(number, { time, until: time + STALE, page });
  }
}
