import type { Feed } from "../../../hal/ports/tuner.ts";

/** Reads a feed to its end, and closes it. */
export async function drain(feed: Feed) {
  const chunks: Uint8Array[] = [];
  try {
    for (let chunk = await feed.read(); chunk; chunk = await feed.read()) chunks.push(chunk);
  } finally {
    feed.close();
  }
  return Buffer.concat(chunks);
}
