import { decodeImageHeader, IMAGE_HEADER_BYTES, SCREEN_PATH, type ImageHeader } from "../protocol.ts";

/** Gives each image of the screen to `take`, until the connection ends. */
export async function receiveImages(
  signal: AbortSignal,
  take: (header: ImageHeader, pixels: Uint8Array<ArrayBuffer>) => void,
): Promise<void> {
  const response = await fetch(SCREEN_PATH, { method: "POST", signal });
  const reader = response.ok ? response.body?.getReader() : undefined;
  let unread: Uint8Array = new Uint8Array();

  const read = async (length: number): Promise<Uint8Array<ArrayBuffer> | undefined> => {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length;) {
      const chunk = unread.length > 0 ? unread : (await reader?.read())?.value;
      if (!chunk) return undefined;
      bytes.set(chunk.subarray(0, length - filled), filled);
      unread = chunk.subarray(length - filled);
      filled += chunk.length;
    }
    return bytes;
  };

  for (let start = await read(IMAGE_HEADER_BYTES); start; start = await read(IMAGE_HEADER_BYTES)) {
    const header = decodeImageHeader(start.buffer);
    const pixels = await read(header.bytes);
    if (pixels) take(header, pixels);
  }
}
