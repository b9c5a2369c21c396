// C structures and ioctl numbers, as 64-bit little-endian Linux has them.

const SCALAR_BYTES = { u8: 1, u16: 2, u32: 4, i32: 4, i64: 8, pointer: 8 } as const;

/** Where a member starts, and its type. A number is the length in bytes of an array or a nested structure. */
export type Member = readonly [offset: number, type: keyof typeof SCALAR_BYTES | number];

export const bytesOf = ([, type]: Member): number => (typeof type === "number" ? type : SCALAR_BYTES[type]);

/** The members of a structure that are used, under their names in C. */
export class Layout<Name extends string = string> {
  constructor(
    readonly tag: string,
    readonly size: number,
    readonly members: Readonly<Record<Name, Member>>,
  ) {}

  /** What is not given is zero. */
  create(values: Partial<Record<Name, number>> = {}): Struct<Name> {
    return this.at(new Uint8Array(new ArrayBuffer(this.size))).assign(values);
  }

  /** An element of an array of these, in place. */
  at(array: Uint8Array, index = 0): Struct<Name> {
    return new Struct(this.members, array.subarray(index * this.size, (index + 1) * this.size));
  }
}

/** What an ioctl is given. The system-call layer writes the address of each of `pointees` at its offset. */
export interface Argument {
  readonly bytes: Uint8Array;
  readonly pointees: ReadonlyMap<number, ArrayBufferView>;
}

export class Struct<Name extends string> implements Argument {
  readonly pointees = new Map<number, ArrayBufferView>();
  private readonly view: DataView;

  constructor(
    private readonly members: Readonly<Record<Name, Member>>,
    readonly bytes: Uint8Array,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get(name: Name): number {
    const [offset, type] = this.members[name];
    if (type === "u8") return this.view.getUint8(offset);
    if (type === "u16") return this.view.getUint16(offset, true);
    if (type === "u32") return this.view.getUint32(offset, true);
    if (type === "i32") return this.view.getInt32(offset, true);
    if (type === "i64") return Number(this.view.getBigInt64(offset, true));
    throw new TypeError(`${name} is not a number`);
  }

  set(name: Name, value: number): this {
    const [offset, type] = this.members[name];
    if (type === "u8") this.view.setUint8(offset, value);
    else if (type === "u16") this.view.setUint16(offset, value, true);
    else if (type === "u32" || type === "i32") this.view.setUint32(offset, value, true);
    else if (type === "i64") this.view.setBigInt64(offset, BigInt(value), true);
    else throw new TypeError(`${name} is not a number`);
    return this;
  }

  assign(values: Partial<Record<Name, number>>): this {
    for (const name in values) this.set(name, values[name] ?? 0);
    return this;
  }

  /** The bytes of a member, in place. */
  array(name: Name): Uint8Array {
    const member = this.members[name];
    return this.bytes.subarray(member[0], member[0] + bytesOf(member));
  }

  text(name: Name): string {
    return new TextDecoder().decode(this.array(name)).split("\0")[0] ?? "";
  }

  point(name: Name, target: ArrayBufferView): this {
    this.pointees.set(this.members[name][0], target);
    return this;
  }
}

/** For an ioctl that takes the address of one number. */
export const INT = new Layout("", 4, { value: [0, "i32"] });
export const SHORT = new Layout("", 2, { value: [0, "u16"] });

const DIRECTIONS = { none: 0, write: 1, read: 2, both: 3 };

/** The kernel's `_IOC`. */
export function request(direction: keyof typeof DIRECTIONS, group: string, number: number, size = 0): number {
  return ((DIRECTIONS[direction] << 30) | (size << 16) | (group.charCodeAt(0) << 8) | number) >>> 0;
}
