// Huffman-coded text, ATSC A/65 annex C. The code for a character depends on the character before it.
import { BitReader } from "../bit-reader.ts";

const TERMINATOR = 0;
const ESCAPE = 27;
const LEAF = 0x80;
const TREE_COUNT = 128;

function readCoded(reader: BitReader, trees: Uint8Array, prior: number): number {
  const root = ((trees[2 * prior] ?? 0) << 8) | (trees[2 * prior + 1] ?? 0);
  let node = 0;
  while (node < LEAF) node = trees[root + 2 * node + reader.bits(1)] ?? LEAF;
  return node - LEAF;
}

/** Text that lacks its terminator is given as far as it goes. */
export function decodeHuffman(bytes: Uint8Array, trees: Uint8Array): string {
  const reader = new BitReader(bytes);
  let text = "";
  for (let prior = TERMINATOR; ;) {
    // The upper half of Latin-1 has no trees, so what follows it is sent plain, without an escape.
    const coded = prior < TREE_COUNT ? readCoded(reader, trees, prior) : ESCAPE;
    const character = coded === ESCAPE ? reader.bits(8) : coded;
    if (character === TERMINATOR || reader.overrun) return text;
    text += String.fromCharCode(character);
    prior = character;
  }
}
