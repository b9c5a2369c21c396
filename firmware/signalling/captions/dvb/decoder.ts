// DVB bitmap subtitles: ETSI EN 300 743 clauses 5 and 7.
import { BitReader } from "../../bit-reader.ts";
import { Ration } from "../../ration.ts";
import { alphaOf, type CaptionPage, type PesDecoder, type TimedPage } from "../page.ts";
import { DEFAULT_CLUT, redefineClut, type Clut } from "./clut.ts";
import { drawField, type Surface } from "./pixel-data.ts";

const DATA_IDENTIFIER = 0x20;
const SYNC_BYTE = 0x0f;
const Segment = { page: 0x10, region: 0x11, clut: 0x12, object: 0x13, display: 0x14 } as const;
const PageState = { update: 0, modeChange: 2 } as const;
/** By region_depth. */
const DEPTHS = [undefined, 2, 4, 8] as const;
const CHARACTER_OBJECTS = [1, 2];
const CODED_AS_PIXELS = 0;

const STANDARD_DISPLAY = { width: 720, height: 576, left: 0, top: 0 };
const LARGEST_SIDE = 4096;
/** For all the regions of an epoch. It is several times the standard's pixel buffer. */
const MOST_PIXELS = 4 * 1024 * 1024;
const MOST_PLACEMENTS = 256;
/** In pixels, and pixels a second. A few bytes can fill or show the largest region. */
const RATION = { most: 16 * MOST_PIXELS, rate: 2 * MOST_PIXELS };
/** What it costs in that unit to draw a byte of an object, and to look at a placement. */
const COSTS = { byte: 64, placement: 4 };
/** In seconds, for a page that gives none. */
const USUAL_TIME_OUT = 15;

interface Placement {
  readonly id: number;
  readonly x: number;
  readonly y: number;
}

interface Region extends Surface {
  readonly clutId: number;
  readonly objects: readonly Placement[];
  /** It has been filled since we tuned in, so no part of it was missed. */
  readonly filled: boolean;
}

/** Decodes one subtitle service of a PID. */
export class DvbSubtitleDecoder implements PesDecoder {
  private readonly regions = new Map<number, Region>();
  private readonly cluts = new Map<number, Clut>();
  private readonly ration = new Ration(RATION);
  private display = STANDARD_DISPLAY;
  private composition: { readonly timeOut: number; readonly regions: readonly Placement[] } | undefined;
  /** A page has come that repeats all that the epoch needs. */
  private acquired = false;

  constructor(
    private readonly compositionPageId: number,
    private readonly ancillaryPageId: number,
    private readonly emit: (timed: TimedPage) => void,
  ) {}

  /** A display set in several packets is given out after each, for the same time, so the last takes the others' place. */
  push(payload: Uint8Array, time: number): void {
    const packet = new BitReader(payload);
    if (packet.bits(8) !== DATA_IDENTIFIER || packet.bits(8) !== 0) return;
    this.ration.advanceTo(time);
    let changed = false;
    while (!this.ration.isSpent && packet.bits(8) === SYNC_BYTE) {
      const [type, pageId, body] = [packet.bits(8), packet.bits(16), new BitReader(packet.bytes(packet.bits(16)))];
      const shared = pageId === this.ancillaryPageId && (type === Segment.clut || type === Segment.object);
      if (packet.overrun || (pageId !== this.compositionPageId && !shared)) continue;
      if (type === Segment.page) this.composePage(body);
      else if (type === Segment.region) this.composeRegion(body);
      else if (type === Segment.clut) this.defineClut(body);
      else if (type === Segment.object) this.drawObject(body);
      else if (type === Segment.display) this.defineDisplay(body);
      changed ||= type >= Segment.page && type <= Segment.object;
    }
    if (changed && this.composition) this.emit({ time, until: time + this.composition.timeOut, page: this.page() });
  }

  private defineDisplay(body: BitReader): void {
    const windowed = body.skip(4).flag();
    const [width, height] = [body.skip(3).bits(16) + 1, body.bits(16) + 1];
    const [left, top] = windowed ? [body.bits(16), body.skip(16).bits(16)] : [0, 0];
    if (!body.overrun && Math.max(width, height) <= LARGEST_SIDE) this.display = { width, height, left, top };
  }

  private composePage(body: BitReader): void {
    const timeOut = body.bits(8) || USUAL_TIME_OUT;
    const state = body.skip(4).bits(2);
    if (state === PageState.modeChange) {
      this.regions.clear();
      this.cluts.clear();
    }
    this.acquired ||= state !== PageState.update;
    const listed = body.skip(2).untilEnd(() => ({ id: body.bits(8), x: body.skip(8).bits(16), y: body.bits(16) }));
    this.composition = { timeOut, regions: [...new Map(listed.map((region) => [region.id, region])).values()] };
  }

  private composeRegion(body: BitReader): void {
    const id = body.bits(8);
    const fill = body.skip(4).flag();
    const [width, height] = [body.skip(3).bits(16), body.bits(16)];
    const depth = DEPTHS[body.skip(3).bits(3)];
    const clutId = body.skip(2).bits(8);
    const backgrounds = { 8: body.bits(8), 4: body.bits(4), 2: body.bits(2) };
    if (body.skip(2).overrun || !depth) return;
    const objects = body.untilEnd(() => {
      const [objectId, type, x, y] = [body.bits(16), body.bits(2), body.skip(2).bits(12), body.skip(4).bits(12)];
      if (CHARACTER_OBJECTS.includes(type)) body.skip(16);
      return { id: objectId, x, y };
    });

    const old = this.regions.get(id);
    this.regions.delete(id);
    const used = [...this.regions.values()].reduce((sum, { pixels }) => sum + pixels.length, 0);
    if (Math.max(width, height) > LARGEST_SIDE || used + width * height > MOST_PIXELS) return;
    this.ration.spend(width * height);
    const kept = old?.width === width && old.height === height && old.depth === depth ? old : undefined;
    const pixels = kept?.pixels ?? new Uint8Array(width * height);
    if (fill || !kept) pixels.fill(backgrounds[depth]);
    this.regions.set(id, { width, height, depth, pixels, clutId, objects, filled: fill || (kept?.filled ?? false) });
  }

  private defineClut(body: BitReader): void {
    const id = body.bits(8);
    this.cluts.set(id, redefineClut(this.cluts.get(id) ?? DEFAULT_CLUT, body.skip(8)));
  }

  private drawObject(body: BitReader): void {
    const id = body.bits(16);
    if (body.skip(4).bits(2) !== CODED_AS_PIXELS) return;
    const hasHoles = body.flag();
    const [topBytes, bottomBytes] = [body.skip(1).bits(16), body.bits(16)];
    const top = body.bytes(topBytes);
    const bottom = bottomBytes === 0 ? top : body.bytes(bottomBytes);
    for (const { objects } of this.regions.values()) this.ration.spend(COSTS.placement * objects.length);
    const placements = [...this.regions.values()].flatMap((region) =>
      region.objects.filter((object) => object.id === id).map(({ x, y }) => ({ region, x, y })),
    );
    for (const { region, x, y } of placements.slice(0, MOST_PLACEMENTS)) {
      this.ration.spend(COSTS.byte * (top.length + bottom.length));
      drawField(region, top, x, y, hasHoles);
      drawField(region, bottom, x, y + 1, hasHoles);
    }
  }

  private page(): CaptionPage | undefined {
    const images = (this.composition?.regions ?? []).flatMap(({ id, x, y }) => {
      const region = this.regions.get(id);
      const clut = region && this.cluts.get(region.clutId);
      if (!region || !(this.acquired || (region.filled && clut))) return [];
      const { width, height, depth, pixels } = region;
      const palette = (clut ?? DEFAULT_CLUT)[depth];
      this.ration.spend(pixels.length);
      if (!pixels.some((entry) => alphaOf(palette[entry] ?? 0) > 0)) return [];
      const bitmap = { width, height, pixels: pixels.slice(), palette };
      return [{ x: this.display.left + x, y: this.display.top + y, width, height, bitmap }];
    });
    if (images.length === 0) return undefined;
    return { width: this.display.width, height: this.display.height, keepsShape: false, fills: [], images, lines: [] };
  }
}
