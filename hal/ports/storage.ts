/** Small named documents that outlive a power cut. Names are the firmware's own, never broadcast text. */
export interface Storage {
  /** Undefined if nothing has been stored under the name. */
  read(name: string): Promise<string | undefined>;
  /** Replaces the document as a whole or not at all. Writes take effect in the order of the calls. */
  write(name: string, text: string): Promise<void>;
}
