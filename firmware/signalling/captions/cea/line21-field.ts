// The byte pairs of one field of line 21: CEA-608.
import { hasOddParity } from "../parity.ts";
import { Line21Channel } from "./line21-channel.ts";
import { basicCharacter, SOLID_BLOCK } from "./line21-characters.ts";

const DATA_BITS = 0x7f;
const XDS_END = 0x0f;
const FIRST_CONTROL = 0x10;
const FIRST_CHARACTER = 0x20;
const SECOND_CHANNEL = 0x08;
const GROUP_BITS = 0x07;
/** A control code is sent twice running, but a change of frame rate may put this much padding between the two. */
const MOST_PADDING = 2;

/** Checks parity, drops repeats and XDS, and gives the rest to the field's two channels. */
export class Line21Field {
  readonly channels = [new Line21Channel(), new Line21Channel()] as const;
  private current = this.channels[0];
  private inXds = false;
  private lastControl: { readonly first: number; readonly second: number; padding: number } | undefined;

  constructor(private readonly carriesXds: boolean) {}

  push(firstByte: number, secondByte: number): void {
    const [first, second] = [firstByte & DATA_BITS, secondByte & DATA_BITS];
    if (first === 0 && second === 0) {
      if (this.lastControl && ++this.lastControl.padding > MOST_PADDING) this.lastControl = undefined;
      return;
    }
    const last = this.lastControl;
    this.lastControl = undefined;
    const intact = hasOddParity(firstByte);
    if (last?.second === second && (last.first === first || !intact)) return;

    if (first >= FIRST_CONTROL && first < FIRST_CHARACTER) {
      if (intact && hasOddParity(secondByte)) this.control(first, second);
    } else if (first > 0 && first <= XDS_END && this.carriesXds) {
      if (intact) this.xds(first);
    } else if (!this.inXds) {
      for (const byte of [firstByte, secondByte]) {
        if ((byte & DATA_BITS) < FIRST_CHARACTER) continue;
        this.current.write(hasOddParity(byte) ? basicCharacter(byte & DATA_BITS) : SOLID_BLOCK);
      }
    }
  }

  private control(first: number, second: number): void {
    this.lastControl = { first, second, padding: 0 };
    this.inXds = false;
    this.current = this.channels[first & SECOND_CHANNEL ? 1 : 0];
    this.current.control(first & GROUP_BITS, second);
  }

  private xds(code: number): void {
    this.inXds = code !== XDS_END;
    this.current.screen.forgetUnconfirmed();
  }
}
