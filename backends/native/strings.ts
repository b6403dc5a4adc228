// Reads C strings. A slot is the address of the pointer to one.

import type { StringType } from "../../signature/types.ts";
import type { Reader } from "../../signature/values/decode.ts";
import { decodeText } from "../../signature/values/text.ts";
import { host } from "../hosts/current.ts";
import { bytes, frame, POINTER_SLOT, SCRATCH_END, TEXT_SLOT_SIZE, TEXT_SLOTS } from "./frame.ts";
import { TEXTS } from "./frame.ts";
import { frameAddress, helper } from "./helper.ts";
import { scratch } from "./scratch.ts";
import { readUtf8 } from "./utf8.ts";

// What dt_short_text answers.
const NULL = -1;
const LONG = -2;
const CHANGED = 1 << 12;

/** Above this size, a view of C's memory is cheaper than a copy of it. */
const COPIED = 16 * 1024;

/** The string that each of the frame's text slots holds. */
const remembered: (string | undefined)[] = new Array(TEXT_SLOTS).fill(undefined);

/** `slot` is an offset in the frame, whose pointer is not NULL. */
function readLong(slot: number, type: StringType): string {
  const { top } = scratch;
  const capacity = Math.min(COPIED, SCRATCH_END - top);
  const size = helper.text()(frameAddress() + slot, type.unit, frameAddress() + top, capacity);
  if (size < capacity && type.unit === 1) return readUtf8(top, size);
  if (size < capacity || size === 0) return decodeText(bytes.subarray(top, top + size), type);
  return decodeText(new Uint8Array(host().view(frame.getBigUint64(slot, true), size)), type);
}

/** The string that the pointer at offset `slot` of the frame points to. */
export function readText(slot: number, type: StringType): string | null {
  if (type.unit > 1) return frame.getBigUint64(slot, true) === 0n ? null : readLong(slot, type);
  const base = frameAddress();
  const found = helper.shortText()(base, base + slot);
  if (found === NULL) return null;
  if (found === LONG) return readLong(slot, type);
  const index = found & (TEXT_SLOTS - 1);
  const start = TEXTS + index * TEXT_SLOT_SIZE;
  const size = (found >> 6) & 63;
  if ((found & CHANGED) === 0) return remembered[index] ??= readUtf8(start, size);
  // Storing a new string in an old array is slow, so only one that comes twice is remembered.
  remembered[index] = undefined;
  return readUtf8(start, size);
}

function text(view: DataView, offset: number, type: StringType): string | null {
  if (view === frame) return readText(offset, type);
  frame.setBigUint64(POINTER_SLOT, view.getBigUint64(offset, true), true);
  return readText(POINTER_SLOT, type);
}

export function textAt(address: bigint, type: StringType): string | null {
  frame.setBigUint64(POINTER_SLOT, address, true);
  return readText(POINTER_SLOT, type);
}

const READERS: readonly Reader[] = [{ numbers: false, text }, { numbers: true, text }];

export function readerFor(numbers: boolean): Reader {
  return READERS[numbers ? 1 : 0];
}
