// A stack of memory for what must last as long as one call. Calls nest, and so do their marks.

import type { StringType } from "../../signature/types.ts";
import { Pin } from "../../signature/values/pin.ts";
import { encodeText, textCapacity } from "../../signature/values/text.ts";
import { host } from "../hosts/current.ts";
import { bytes, frame, SCRATCH, SCRATCH_END, SCRATCH_TEXT_END } from "./frame.ts";
import { frameAddress, helper } from "./helper.ts";

export const scratch = {
  /** An offset in the frame, and a multiple of 16. */
  top: SCRATCH,
  /** Where the top was when the newest hold was made, or 0. */
  held: 0,
};

const holds: { below: number; release: () => void }[] = [];

/** Runs `release` when the stack is rewound past this point. */
export function hold(release: () => void): void {
  holds.push({ below: scratch.held, release });
  scratch.held = scratch.top;
  scratch.top += 16;
}

/** Gives back all that was taken since the top was at `mark`. */
export function rewind(mark: number): void {
  while (scratch.held >= mark) {
    const { below, release } = holds.pop()!;
    scratch.held = below;
    release();
  }
  scratch.top = mark;
}

/** Memory that both JS and C can reach. */
export interface Block {
  readonly view: DataView;
  readonly offset: number;
  readonly address: number;
}

/** What does not fit the stack comes from malloc, so that it goes back at once. */
function spill(size: number): { buffer: ArrayBuffer; address: number } {
  const address = helper.pushBlock()(size);
  if (address === 0) throw new RangeError(`Cannot allocate ${size} bytes: out of memory`);
  hold(() => helper.popBlock()());
  return { buffer: host().view(BigInt(address), size), address };
}

/** Zeroed memory, rounded up to 16 bytes. */
export function reserve(size: number): Block {
  const offset = scratch.top;
  const rounded = Math.ceil(size / 16) * 16;
  if (offset + rounded > SCRATCH_END) {
    const { buffer, address } = spill(rounded + 16);
    new Uint8Array(buffer).fill(0);
    return { view: new DataView(buffer), offset: 0, address };
  }
  scratch.top += rounded;
  bytes.fill(0, offset, offset + rounded);
  return { view: frame, offset, address: frameAddress() + offset };
}

/** Lends zeroed memory to `use`. */
export function withBlock<T>(size: number, use: (block: Block) => T): T {
  const mark = scratch.top;
  try {
    return use(reserve(size));
  } finally {
    rewind(mark);
  }
}

/** Made once for each of the lowest places, as a bigint costs more than copying a short string. */
const places: (Pin | undefined)[] = new Array(1024).fill(undefined);

function pinPlace(offset: number): Pin {
  const pin = new Pin(frameAddress() + offset, bytes.subarray(offset, SCRATCH_TEXT_END), "bytes");
  const index = (offset - SCRATCH) >> 4;
  if (index < places.length) places[index] = pin;
  return pin;
}

/** The pin of the scratch stack from an offset on. */
export function placeAt(offset: number): Pin {
  return places[(offset - SCRATCH) >> 4] ?? pinPlace(offset);
}

/** A copy of checked text. */
export function stackText(text: string, encoding: StringType): Pin {
  const start = scratch.top;
  const capacity = textCapacity(text, encoding);
  if (start + capacity > SCRATCH_TEXT_END) {
    const { buffer, address } = spill(capacity);
    const pin = new Pin(address, new Uint8Array(buffer), "bytes");
    encodeText(text, encoding, pin.bytes);
    return pin;
  }
  const pin = placeAt(start);
  scratch.top = (start + encodeText(text, encoding, pin.bytes) + 15) & ~15;
  return pin;
}
