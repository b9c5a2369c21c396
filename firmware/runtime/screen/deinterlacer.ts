import { isInterlaced, planeSize, type Picture, type Showing } from "../video/picture.ts";
import { Cadence, type Partner } from "./cadence.ts";
import { Room, type FieldLayout, type GfxKernel } from "./gfx-kernel.ts";

export type PlaneIndex = 0 | 1 | 2;
export const PLANES: readonly PlaneIndex[] = [0, 1, 2];

/** A picture's samples in the kernel. The picture's own may be gone. */
interface Frame {
  readonly picture: Picture;
  readonly room: Room;
  readonly planes: readonly number[];
}

/** The frames that hold a field and its neighbours in time. */
type Fields = Readonly<Record<"earlier" | Partner | "field" | "later", Frame>>;

/** A picture that starts more than this share of a frame late or early does not follow from the one before. */
const GAP = 0.5;

function follows(first: Picture, second: Picture): boolean {
  const gap = first.time === undefined || second.time === undefined ? 0 : second.time - first.time - first.duration;
  return (
    Math.abs(gap) <= GAP * first.duration &&
    first.width === second.width &&
    first.height === second.height &&
    PLANES.every((plane) => first.planes[plane].stride === second.planes[plane].stride)
  );
}

/** Puts what is being shown into the kernel as whole planes: a frame as it is, and a field with its missing rows made up. */
export class Deinterlacer {
  private readonly rooms: readonly Room[];
  private readonly output: Room;
  private readonly cadence = new Cadence();
  private frames: Frame[] = [];
  private previous: Picture | undefined;
  private showing: Showing | undefined;
  /** Undefined for a whole frame. */
  private fields: Fields | undefined;
  private parity = 0;
  private partner: Partner | undefined;

  constructor(private readonly kernel: GfxKernel) {
    this.rooms = [new Room(kernel), new Room(kernel), new Room(kernel)];
    this.output = new Room(kernel);
  }

  /** Must be given every field, drawn or not, since each is judged by those around it. */
  take(showing: Showing): void {
    const { picture, next, step } = showing;
    const last = this.showing?.picture;
    this.showing = showing;
    if (picture !== last) {
      this.previous = last && follows(last, picture) ? last : undefined;
      if (!this.previous) this.cadence.reset();
    }
    this.frames = this.frames.filter((frame) => [this.previous, picture, next].includes(frame.picture));
    this.fields = undefined;
    if (!isInterlaced(picture)) return;

    const field = this.frameOf(picture);
    const previous = this.frames.find((frame) => frame.picture === this.previous);
    const following = next && follows(picture, next) ? this.frameOf(next) : undefined;
    const [earlier, later] = [previous ?? following ?? field, following ?? previous ?? field];
    const [before, after] = step === 0 ? [previous ?? field, field] : [field, following ?? field];
    this.fields = { earlier, before, field, after, later };
    this.parity = (Number(!picture.topFieldFirst) + step) % 2;
    this.partner = this.cadence.follow(this.combing(this.fields));
  }

  /** The address of a plane, with the picture's stride. It is valid until the next call. */
  plane(index: PlaneIndex): number {
    const { kernel, fields, partner, showing } = this;
    const at = ({ planes }: Frame): number => planes[index] ?? 0;
    if (!fields) return showing ? at(this.frameOf(showing.picture)) : 0;
    const { earlier, before, field, after, later } = fields;
    const twins =
      partner && (this.cadence.repeated ? ([before, after] as const) : ([fields[partner], fields[partner]] as const));
    if (twins?.every((twin) => twin === field)) return at(field);

    const layout = this.layout(field, index);
    const target = this.output.reserve(layout[0] * layout[2]);
    if (twins) kernel.weavePlane(target, at(field), at(twins[0]), at(twins[1]), ...layout);
    else if (earlier === field) kernel.interpolatePlane(target, at(field), ...layout);
    else kernel.deinterlacePlane(target, at(earlier), at(before), at(field), at(after), at(later), ...layout);
    return target;
  }

  private layout({ picture }: Frame, index: PlaneIndex): FieldLayout {
    const { width, height } = planeSize(picture, index);
    return [picture.planes[index].stride, width, height, this.parity];
  }

  private combing({ before, field, after }: Fields): Float32Array {
    const { kernel } = this;
    kernel.measureCombing(before.room.address, field.room.address, after.room.address, ...this.layout(field, 0));
    return new Float32Array(kernel.memory.buffer, kernel.COMBING.value, 2 * kernel.COMBING_STRIPS.value);
  }

  private frameOf(picture: Picture): Frame {
    const loaded = this.frames.find((frame) => frame.picture === picture);
    if (loaded) return loaded;
    const room = this.rooms.find((one) => this.frames.every((frame) => frame.room !== one));
    if (!room) throw new Error("the deinterlacer holds three frames already");
    const sources = picture.planes.map(({ data, stride }, index) => {
      const bytes = stride * planeSize(picture, index).height;
      return { data: data.subarray(0, bytes), bytes };
    });
    let end = room.reserve(sources.reduce((sum, { bytes }) => sum + bytes, 0));
    const planes = sources.map(({ data, bytes }) => {
      new Uint8Array(this.kernel.memory.buffer).set(data, end);
      return (end += bytes) - bytes;
    });
    const frame = { picture, room, planes };
    this.frames.push(frame);
    return frame;
  }
}
