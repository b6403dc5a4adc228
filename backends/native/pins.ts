// The addresses of buffers, Cells and Callbacks.

import { extentOf, typedArrayBuffer, typedArrayOffset } from "../../signature/values/buffers.ts";
import { type Content, Pin, Pinned } from "../../signature/values/pin.ts";
import { frame, POINTER_SLOT, SCRATCH_END } from "./frame.ts";
import { addressOfBytes, frameAddress } from "./helper.ts";

/** Pins of values that are used again and again. Check `bytes[0]` before trusting one. */
export const knownPins: WeakMap<object, Pin> = new WeakMap();

function addressOfEmpty({ buffer, byteOffset }: Uint8Array): number {
  const whole = new Uint8Array(buffer);
  // An empty buffer may have no memory at all, but must not be NULL.
  return whole.length > 0
    ? addressOfBytes()(whole) + byteOffset
    : frameAddress() + SCRATCH_END - 16;
}

/** `bytes` must have been made over an ArrayBuffer, as engines move the small ones that were not. */
export function pinBytes(bytes: Uint8Array, content: Content): Pin {
  return new Pin(
    bytes.length > 0 ? addressOfBytes()(bytes) : addressOfEmpty(bytes),
    bytes,
    content,
  );
}

/** New, zeroed memory. */
export function pinNew(size: number, content: Content = "bytes"): Pin {
  return pinBytes(new Uint8Array(new ArrayBuffer(size)), content);
}

function pinBuffer(value: object): Pin | null | undefined {
  const extent = extentOf(value);
  if (!extent) return extent;
  const pin = pinBytes(extent.bytes, extent.elements);
  pin.resizable = extent.resizable;
  return pin;
}

let random = 1;

/** True one time in 2 ** `bits`. */
export function rarely(bits: number): boolean {
  random = Math.imul(random, 1664525) + 1013904223 | 0;
  return random >>> (32 - bits) === 0;
}

/** Undefined if the value is no buffer, Cell or Callback; null if it is a detached buffer. */
export function pinOf(value: object): Pin | null | undefined {
  const known = knownPins.get(value);
  if (known !== undefined && known.bytes[0] !== undefined) return known;
  const pin = Pinned.pinOf(value) ?? pinBuffer(value);
  // Remembering costs more than pinning, and many views are used once.
  if (pin && !pin.resizable && rarely(3)) knownPins.set(value, pin);
  return pin;
}

/** The address of a typed array that has elements, by way of its buffer, which others may share. */
export function addressOfElements(array: object): bigint {
  const buffer = typedArrayBuffer(array);
  const whole = knownPins.get(buffer) ?? (rarely(4) ? pinOf(buffer) : undefined);
  const address = whole
    ? whole.word + typedArrayOffset(array)
    : addressOfBytes()(array as Uint8Array);
  // BigInt() is a call into the engine, and takes several times as long.
  frame.setInt32(POINTER_SLOT, address | 0, true);
  frame.setInt32(POINTER_SLOT + 4, address / 2 ** 32 | 0, true);
  return frame.getBigUint64(POINTER_SLOT, true);
}
