/** The neighbour in time that shows the same moment as a field. */
export type Partner = "before" | "after";

type Combing = Readonly<Record<Partner, number>>;

/** A mean comb below this is no evidence either way. */
const FAINT = 0.01;
/**
 * A partner combs at most this share of what the other neighbour does. Sharp film combs a little even with its partner,
 * but so does film under a slow video pan, and only a repeated field tells them apart.
 */
const CLEAN_SHARE = { usual: 0.02, afterRepeat: 0.15 };
const FIELDS_BETWEEN_REPEATS = 5;
/** With no repeat to show that all is film, one strip overrules the rest if its comb is visible, and not much less than with the other neighbour. */
const VETO = { visible: 0.25, share: 0.6 };
/** At a cut the other neighbour combs so much that any partner looks clean. So a partner must comb about as the last did. */
const STEADY = { factor: 2, margin: 0.03 };
/** A cut in video gives two matches in a row, so film must give more. */
const LEAST_MATCHES = 4;

/**
 * Recognises film that was turned into fields without flags. It pairs fields by how they comb, and so follows 3:2, 2:2
 * and a cadence broken by an edit alike.
 */
export class Cadence {
  private matches = 0;
  private last: Partner | undefined;
  /** How much the latest partner combed. */
  private residue = 0;
  private sinceRepeat = Infinity;

  /** The latest field lies between two that are alike. */
  get repeated(): boolean {
    return this.sinceRepeat === 0;
  }

  reset(): void {
    this.matches = 0;
    this.last = undefined;
    this.sinceRepeat = Infinity;
  }

  /** Takes each field's combing, strip by strip, with the field before and with the one after. Undefined is video. */
  follow(measured: ArrayLike<number>): Partner | undefined {
    const strips = Array.from({ length: measured.length / 2 }, (_, strip) => ({
      before: measured[2 * strip] ?? 0,
      after: measured[2 * strip + 1] ?? 0,
    }));
    const mean = (side: Partner): number => strips.reduce((sum, strip) => sum + strip[side], 0) / strips.length;
    const whole = { before: mean("before"), after: mean("after") };
    this.sinceRepeat++;
    if (Math.max(whole.before, whole.after) < FAINT) {
      // The middle one of three fields lies between two that are alike, and has only the first one's word.
      this.last = this.last === "after" ? "before" : undefined;
      this.sinceRepeat = 0;
    } else {
      this.last = this.partnerOf(whole, strips);
      const comb = this.last ? whole[this.last] : Infinity;
      this.matches = this.last && comb <= STEADY.factor * this.residue + STEADY.margin ? this.matches + 1 : 0;
      if (this.last) this.residue = comb;
    }
    return this.matches >= LEAST_MATCHES ? this.last : undefined;
  }

  private partnerOf(whole: Combing, strips: readonly Combing[]): Partner | undefined {
    const [better, worse] =
      whole.before <= whole.after ? (["before", "after"] as const) : (["after", "before"] as const);
    const clean =
      this.sinceRepeat < FIELDS_BETWEEN_REPEATS
        ? whole[better] <= CLEAN_SHARE.afterRepeat * whole[worse]
        : whole[better] <= CLEAN_SHARE.usual * whole[worse] &&
          strips.every((strip) => strip[better] <= Math.max(VETO.visible, VETO.share * strip[worse]));
    return clean ? better : undefined;
  }
}
