// A Cell keeps alive what its pointers point into. C may move those pointers about, as qsort does,
// so only the Cell's bytes can tell what is no longer needed.

import type { StringType } from "../../signature/types.ts";
import type { Pin } from "../../signature/values/pin.ts";
import { LastingKeeper, pinText } from "../calls/keepers.ts";

/** Each write pays for searching this many bytes, so a small Cell is searched every time. */
const BYTES_PER_WRITE = 256;

/** The last of the pins, which are sorted, that holds an address. One past its end counts. */
function holderOf(
  pins: readonly Pin[],
  reaches: readonly number[],
  address: number,
): Pin | undefined {
  let [low, high] = [0, pins.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (pins[middle].word <= address) low = middle + 1;
    else high = middle;
  }
  for (let i = low - 1; i >= 0 && reaches[i] >= address; i--) {
    if (pins[i].word + pins[i].length >= address) return pins[i];
  }
  return undefined;
}

function stillNeeded({ view, length }: Pin, pins: Pin[]): Pin[] {
  // A Cell goes after a view of its bytes, as it keeps more alive.
  const rank = (pin: Pin): number => typeof pin.content === "object" ? 1 : 0;
  pins.sort((a, b) => a.word - b.word || rank(a) - rank(b) || a.length - b.length);
  let furthest = 0;
  const reaches = pins.map((pin) => furthest = Math.max(furthest, pin.word + pin.length));
  const needed = new Set<Pin | undefined>();
  // At every offset, as a packed struct may have a pointer at any.
  for (let at = 0; at + 8 <= length; at++) {
    const address = view.getUint32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
    if (address >= pins[0].word && address <= furthest) {
      needed.add(holderOf(pins, reaches, address));
    }
  }
  return [...needed].filter((pin) => pin !== undefined);
}

/** Collects what one value points to, on its way into a Cell. */
export class OwningKeeper extends LastingKeeper {
  override text(text: string, encoding: StringType): Pin {
    return pinText(text, encoding);
  }

  /** For after `size` bytes have been written to the cell. */
  handTo(cell: Pin, size: number): void {
    if (cell.owned === undefined && this.kept.length === 0) return;
    const owned = cell.owned ??= { pins: [], written: 0 };
    owned.written += BYTES_PER_WRITE + size;
    for (const pin of this.kept) {
      owned.pins.push(pin);
      owned.written += pin.length;
    }
    if (owned.written < cell.length) return;
    const pins = stillNeeded(cell, owned.pins);
    cell.owned = pins.length === 0 ? undefined : { pins, written: 0 };
  }
}
