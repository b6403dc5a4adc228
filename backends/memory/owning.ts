// A Cell keeps alive the strings and buffers that its pointers point to.

import type { CType, StringType } from "../../signature/types.ts";
import type { Pin } from "../../signature/values/pin.ts";
import { LastingKeeper, pinText } from "../calls/keepers.ts";

function pointsInto(address: bigint, pin: Pin): boolean {
  return address >= pin.address && address <= pin.address + BigInt(pin.length);
}

/** The offsets in `owned` of the pointers that overlap a range. */
function overlapping(owned: Map<number, Pin>, start: number, size: number): number[] {
  const first = start - 7;
  // Whichever is shorter, so that filling a large array one element at a time stays linear.
  const candidates = owned.size < size + 7
    ? [...owned.keys()]
    : Array.from({ length: size + 7 }, (_, i) => first + i);
  return candidates.filter((offset) =>
    offset >= first && offset < start + size && owned.has(offset)
  );
}

/** Collects the pointers of one value on its way into a Cell. */
export class OwningKeeper extends LastingKeeper {
  readonly #pointers: [offset: number, pointer: Pin | bigint][] = [];
  readonly #origin: number;

  /** `origin` is the offset at which the value is being encoded. */
  constructor(origin: number) {
    super();
    this.#origin = origin;
  }

  override text(text: string, encoding: StringType): Pin {
    return pinText(text, encoding);
  }

  override keep(pointer: Pin | bigint, offset: number, type: CType): void {
    super.keep(pointer, offset, type);
    this.#pointers.push([offset - this.#origin, pointer]);
  }

  /** For after the value has been written to `size` bytes of the cell from `start`. */
  handTo(cell: Pin, start: number, size: number): void {
    if (cell.owned === undefined && this.kept.length === 0) return;
    const owned = cell.owned ??= new Map();
    const displaced: Pin[] = [];
    for (const offset of overlapping(owned, start, size)) {
      const pin = owned.get(offset)!;
      displaced.push(pin);
      if (!pointsInto(cell.view.getBigUint64(offset, true), pin)) owned.delete(offset);
    }
    for (const [offset, pointer] of this.#pointers) {
      // A value that is read, changed and written back has plain addresses for what it owns.
      const pin = typeof pointer !== "bigint"
        ? pointer
        : owned.get(start + offset) ?? displaced.find((old) => pointsInto(pointer, old));
      if (pin !== undefined) owned.set(start + offset, pin);
    }
  }
}
