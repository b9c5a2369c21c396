/** If the map is full, removes and returns the entry with the fewest packets, which is the likeliest to be damage. */
export function makeRoom<Key, Value extends { readonly packets: number }>(
  map: Map<Key, Value>,
  most: number,
): Value | undefined {
  if (map.size < most) return undefined;
  let least: [Key, Value] | undefined;
  for (const entry of map) {
    if (!least || entry[1].packets < least[1].packets) least = entry;
    // A flood of new keys leaves many with a single packet, and must not cost a search of all for each.
    if (least[1].packets <= 1) break;
  }
  if (least) map.delete(least[0]);
  return least?.[1];
}
