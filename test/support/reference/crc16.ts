/** x^16 + x^15 + x^2 + 1 over the bits `from` up to `to`, one at a time. */
export function referenceCrc16(crc: number, bytes: Uint8Array, from: number, to: number) {
  for (let position = from; position < to; position++) {
    const bit = (bytes[position >> 3] >> (7 - (position & 7))) & 1;
    crc = ((crc << 1) & 0xffff) ^ (crc >> 15 === bit ? 0 : 0x8005);
  }
  return crc;
}
