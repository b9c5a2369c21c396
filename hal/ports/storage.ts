/** A text, whole or in pieces. Pieces are asked for one at a time, and other work gets a turn between them. */
export type StoredText = string | Iterable<string>;

/**
 * Named documents that outlive a power cut. Names are the firmware's own, never broadcast text. Changes take effect in
 * the order of the calls, and are safe once they have settled.
 */
export interface Storage {
  /** Undefined if nothing has been stored under the name. */
  read(name: string): Promise<string | undefined>;
  /**
   * Replaces the document as a whole or not at all; at no moment is it absent. With `keepOldAs`, what it held goes on
   * under that name, without being written again where the medium allows.
   */
  write(name: string, text: StoredText, keepOldAs?: string): Promise<void>;
  /** Copies the document byte for byte to a name that is not in use, and says where, for people to read. */
  setAside(name: string): Promise<string>;
  /** It need not exist. */
  remove(name: string): Promise<void>;
}
