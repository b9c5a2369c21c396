// An update: a first line, a line of JSON, a line with the Ed25519 signature of those two, and then a slot's bytes.
import { createHash, sign, verify, type KeyLike } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { open, stat, writeFile } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import type { Refusal } from "../../../hal/ports/updates.ts";

export const BUNDLE_ENDING = ".rooftop";
export const CHUNK_BYTES = 1024 * 1024;

const FIRST_LINE = "Rooftop update 1";
const LONGEST_HEAD = 4096;

export interface Manifest {
  readonly board: string;
  readonly version: string;
  readonly bytes: number;
  readonly sha256: string;
}

export interface Bundle extends Manifest {
  readonly path: string;
  /** Where the slot's bytes start. */
  readonly start: number;
}

export class Refused extends Error {
  constructor(
    readonly why: Refusal,
    message: string,
  ) {
    super(message);
  }
}

/** Of the first `bytes` of a file or device. */
export async function sha256Of(path: string, bytes: number): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(createReadStream(path, { end: bytes - 1, highWaterMark: CHUNK_BYTES }), hash);
  return hash.digest("hex");
}

export async function writeBundle(
  path: string,
  slot: string,
  of: Pick<Manifest, "board" | "version">,
  key: KeyLike,
): Promise<void> {
  const { size } = await stat(slot);
  const manifest: Manifest = { board: of.board, version: of.version, bytes: size, sha256: await sha256Of(slot, size) };
  const signed = `${FIRST_LINE}\n${JSON.stringify(manifest)}\n`;
  await writeFile(path, `${signed}${sign(null, Buffer.from(signed), key).toString("base64")}\n`);
  await pipeline(createReadStream(slot), createWriteStream(path, { flags: "a" }));
}

/** Checks all but the slot's bytes. Nothing is parsed before the signature has held. Rejects with `Refused`. */
export async function openBundle(path: string, board: string, key: KeyLike): Promise<Bundle> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(LONGEST_HEAD) }).finally(() => file.close());
  const [first = "", json, signature, rest] = buffer.toString("latin1", 0, bytesRead).split("\n");
  if (!(json === undefined ? FIRST_LINE.startsWith(first) : first === FIRST_LINE))
    throw new Refused("not-a-bundle", "it is not an update that this version reads");
  if (json === undefined || signature === undefined || (rest === undefined && bytesRead < LONGEST_HEAD))
    throw new Refused("cut-short", "it is cut short");

  const signed = Buffer.from(`${first}\n${json}\n`, "latin1");
  const decoded = Buffer.from(signature, "base64");
  if (decoded.toString("base64") !== signature || !verify(null, signed, key, decoded))
    throw new Refused("signature", "it is not signed with this box's key");
  const manifest = JSON.parse(Buffer.from(json, "latin1").toString()) as Manifest;
  if (manifest.board !== board) throw new Refused("board", `it is for ${manifest.board}, and this is ${board}`);
  const start = signed.length + signature.length + 1;
  const excess = (await stat(path)).size - start - manifest.bytes;
  if (excess !== 0)
    throw excess < 0 ? new Refused("cut-short", "it is cut short") : new Refused("altered", "it has been added to");
  return { ...manifest, path, start };
}
