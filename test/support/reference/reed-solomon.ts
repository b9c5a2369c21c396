/** A product in GF(256) over x⁸ + x⁴ + x³ + x² + 1, by shifts and additions. */
function slowMultiply(left: number, right: number) {
  let product = 0;
  for (let bit = 7; bit >= 0; bit--) {
    product = (product << 1) ^ (product & 0x80 ? 0x11d : 0) ^ ((right >> bit) & 1 ? left : 0);
  }
  return product;
}

const PRODUCTS = Uint8Array.from({ length: 1 << 16 }, (_, pair) => slowMultiply(pair >> 8, pair & 0xff));
const multiply = (left: number, right: number) => PRODUCTS[(left << 8) | right];

/** The data and then their parity, by long division by (x − α⁰)(x − α¹)… */
export function reedSolomonEncode(data: Uint8Array, parityBytes: number) {
  const generator = new Uint8Array(parityBytes + 1);
  generator[0] = 1;
  for (let count = 1, root = 1; count <= parityBytes; count++, root = multiply(root, 2)) {
    for (let term = count; term > 0; term--) generator[term] ^= multiply(generator[term - 1], root);
  }
  const word = new Uint8Array(data.length + parityBytes);
  word.set(data);
  for (let place = 0; place < data.length; place++) {
    for (let term = parityBytes; term >= 0; term--) word[place + term] ^= multiply(word[place], generator[term]);
  }
  word.set(data);
  return word;
}
