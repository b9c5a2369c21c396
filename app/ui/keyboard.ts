import type { Key, Rect, Shape } from "../api.ts";
import type { Words } from "../text/words.ts";
import { Space } from "./shapes.ts";
import { SIZES } from "./theme.ts";
import { button } from "./widgets.ts";

/** Searching ignores case, accents and the marks on kana, so plain letters reach every title. */
const SCRIPTS = [
  {
    name: "かな",
    rows: [
      "あかさたなはまやらわ",
      "いきしちにひみゆりを",
      "うくすつぬふむよるん",
      "えけせてねへめーれ・",
      "おこそとのほも！ろ？",
    ],
  },
  { name: "ABC", rows: ["ABCDEFGH", "IJKLMNOP", "QRSTUVWX", "YZ012345", "6789&'-."] },
  { name: "АБВ", rows: ["АБВГДЕЖЗ", "ИКЛМНОПР", "СТУФХЦЧШ", "ЩЪЫЬЭЮЯІ", "ЄҐЂЈЉЊЋЏ"] },
  { name: "ΑΒΓ", rows: ["ΑΒΓΔΕΖ", "ΗΘΙΚΛΜ", "ΝΞΟΠΡΣ", "ΤΥΦΧΨΩ"] },
] as const;
const FUNCTIONS = ["script", "space", "erase"] as const;
const GAP = 6;
const KEY_HEIGHT = 58;
const LONGEST_TEXT = 40;

/** An on-screen keyboard for arrows and OK. Its last row switches the script, types a space and erases. */
export class Keyboard {
  text = "";
  private row = 0;
  /** How far across the focus is, from 0 to 1, since rows differ in length. */
  private across = 0.01;

  constructor(private script: number) {}

  static forLanguage(language: string): Keyboard {
    return new Keyboard(language === "ja" ? 0 : 1);
  }

  /** Right would leave the keyboard. */
  get atRightEdge(): boolean {
    return this.column === this.keysOf(this.row).length - 1;
  }

  press(key: Key): void {
    const rows = this.rows.length + 1;
    const keys = this.keysOf(this.row);
    if (key === "up" || key === "down") this.row = (this.row + (key === "up" ? rows - 1 : 1)) % rows;
    else if (key === "left" || key === "right")
      this.across = (((this.column + (key === "left" ? keys.length - 1 : 1)) % keys.length) + 0.5) / keys.length;
    else if (key === "ok") this.strike(keys[this.column] ?? "");
    else if (/^\d$/.test(key)) this.strike(key);
  }

  draw(area: Rect, words: Words, active: boolean): Shape[] {
    const { space, erase } = words.search;
    const labels: Readonly<Record<string, string | undefined>> = {
      script: SCRIPTS[(this.script + 1) % SCRIPTS.length]?.name,
      space,
      erase,
    };
    const lines = new Space(area);
    return Array.from({ length: this.rows.length + 1 }, (_, row) => {
      const keys = this.keysOf(row);
      const line = new Space(lines.top(KEY_HEIGHT, GAP));
      const width = (area.width + GAP) / keys.length - GAP;
      return keys.flatMap((key, column) => {
        const focused = active && row === this.row && column === this.column;
        return button(line.left(width, GAP), labels[key] ?? key, focused, key in labels ? SIZES.small : SIZES.body);
      });
    }).flat();
  }

  private get rows(): readonly string[] {
    return SCRIPTS[this.script]?.rows ?? [];
  }

  private get column(): number {
    return Math.floor(this.across * this.keysOf(this.row).length);
  }

  private keysOf(row: number): readonly string[] {
    return this.rows[row]?.split("") ?? FUNCTIONS;
  }

  private strike(key: string): void {
    if (key === "script") {
      this.script = (this.script + 1) % SCRIPTS.length;
      this.row = this.rows.length;
    } else if (key === "erase") {
      this.text = this.text.slice(0, -1);
    } else {
      this.text = (this.text + (key === "space" ? " " : key)).slice(0, LONGEST_TEXT);
    }
  }
}
