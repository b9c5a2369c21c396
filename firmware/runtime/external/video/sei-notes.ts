import { NalReader, registeredUserData } from "../../video/user-data/nal.ts";
import { MOST_HEADER_BYTES, readSeiMessages, Sei } from "./vui.ts";

const MOST_BODIES = 32;

/** What the SEI units before a picture have said of it. */
export class SeiNotes {
  timing: Uint8Array | undefined;
  recoveryPoint = false;
  userData: Uint8Array[] = [];

  /** Takes a unit from after its NAL header. */
  read(payload: Uint8Array): void {
    const head = payload.subarray(0, MOST_HEADER_BYTES);
    const messages = readSeiMessages(new NalReader(head));
    this.timing = messages.get(Sei.pictureTiming) ?? this.timing;
    this.recoveryPoint ||= messages.has(Sei.recoveryPoint);
    this.userData = [...this.userData, ...registeredUserData(new NalReader(head))].slice(0, MOST_BODIES);
  }
}
