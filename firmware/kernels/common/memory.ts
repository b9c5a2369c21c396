const CACHE_LINE: usize = 64;

/** Reserves zeroed memory, aligned to a cache line, for the life of the instance. For set-up only. */
export function allocate(bytes: usize): usize {
  return (heap.alloc(bytes + CACHE_LINE) + CACHE_LINE - 1) & ~(CACHE_LINE - 1);
}
