// Reading and writing memory, whoever owns it.

import { host } from "../backends/hosts/current.ts";
import { viewOf } from "../backends/memory/access.ts";
import { pinOf } from "../backends/native/pins.ts";
import { textAt } from "../backends/native/strings.ts";
import { ClosedError } from "../signature/errors.ts";
import type { Bytes, CellLike, CheckedType, Input } from "../signature/infer/values.ts";
import type { NoOptions, Output, Pointer, ValueOptions } from "../signature/infer/values.ts";
import type { Pin } from "../signature/values/pin.ts";
import { decodeText, decodeUntilNul } from "../signature/values/text.ts";
import { accessFor, encodingFor, type TextCode } from "./access.ts";
import { ANYTHING, checkAddress, checkOptions, checkSize, mustBe } from "./checks.ts";

/** Somewhere in memory. */
export type Place = Pointer | Bytes | CellLike;

const MAX_POINTER = 2n ** 64n - 1n;

function livePinOf(action: string, value: unknown): Pin | undefined {
  const pin = typeof value === "object" && value !== null ? pinOf(value) : undefined;
  if (pin?.gone && pin.isCallback) {
    throw new ClosedError(`Cannot ${action}: the Callback has been closed`);
  }
  if (pin === null || pin?.gone) {
    throw new TypeError(`Cannot ${action}: the buffer has been detached`);
  }
  return pin;
}

function memoryFor(action: string, where: unknown): Pin {
  if (where === null) throw new TypeError(`Cannot ${action}: the place is null`);
  const pin = livePinOf(action, where);
  if (pin !== undefined && !pin.isCallback) return pin;
  mustBe(action, "the place", "a pointer (bigint), buffer or Cell", where);
}

function checkBounds(action: string, { length }: Pin, offset: number, size: number): void {
  if (offset >= 0 && offset + size <= length) return;
  throw new RangeError(
    `Cannot ${action}: ${size} bytes at offset ${offset} do not fit in ${length}`,
  );
}

/** It may be negative, to reach back from a pointer. */
function checkOffset(action: string, offset: unknown): number {
  const number = typeof offset === "bigint" ? Number(offset) : offset;
  if (Number.isSafeInteger(number)) return number as number;
  const errorClass = typeof number === "number" ? RangeError : TypeError;
  mustBe(action, "the offset", "a safe integer", offset, errorClass);
}

function checkReach(action: string, where: bigint, offset: number): void {
  if (where <= 0n || where > MAX_POINTER) checkAddress(action, "the place", where);
  if (offset < 0 && where <= -offset) {
    throw new RangeError(`Cannot ${action}: offset ${offset} from ${where}n is not an address`);
  }
}

/**
 * Reads a value of a C type, as a copy. Bounds are checked in a buffer or Cell.
 *
 * @example
 * ```ts
 * import { read } from "dyncall-ts";
 *
 * const numbers = new Int32Array([1, 2, 3]);
 * read(numbers, "{x:i,y:i}", 4); // { x: 2, y: 3 }
 * ```
 */
export function read<const T extends string, const O extends ValueOptions = NoOptions>(
  where: Place,
  type: CheckedType<T>,
  options?: O,
): Output<T, O>;
export function read<const T extends string, const O extends ValueOptions = NoOptions>(
  where: Place,
  type: CheckedType<T>,
  offset: number | bigint | undefined,
  options?: O,
): Output<T, O>;
export function read(
  where: Place,
  type: string,
  offset: unknown = 0,
  options?: ValueOptions,
): unknown {
  if (typeof offset === "object" && offset !== null) return read(where, type, 0, offset);
  const access = accessFor("read", type, options);
  const start = offset === 0 ? 0 : checkOffset("read", offset);
  if (typeof where === "bigint") {
    checkReach("read", where, start);
    return access.readAt(where, start);
  }
  const pin = memoryFor("read", where);
  checkBounds("read", pin, start, access.type.size);
  return access.readPinned(pin, start);
}

/**
 * Writes a value of a C type. If the value is refused, the memory stays as it was.
 *
 * @example
 * ```ts
 * import { write } from "dyncall-ts";
 *
 * const numbers = new Int32Array(3);
 * write(numbers, "{x:i,y:i}", { x: 2, y: 3 }, 4); // numbers is now 0, 2, 3
 * ```
 */
export function write<const T extends string>(
  where: Place,
  type: CheckedType<T>,
  value: NoInfer<Input<T>>,
  offset?: number | bigint,
): void;
export function write(where: Place, type: string, value: unknown, offset: unknown = 0): void {
  const access = accessFor("write", type, undefined);
  const start = offset === 0 ? 0 : checkOffset("write", offset);
  if (typeof where === "bigint") {
    checkReach("write", where, start);
    return access.writeAt(where, start, value);
  }
  const pin = memoryFor("write", where);
  checkBounds("write", pin, start, access.type.size);
  access.writePinned(pin, start, value);
}

/** The options of `readString`. */
export interface StringOptions {
  /** In code units, NULs and all. Without it, the text ends at its first NUL. */
  readonly length?: number | bigint;
  /** "Z" by default, or what a `cstring` was made with. */
  readonly type?: TextCode;
}

/**
 * The text at a place, as a copy.
 *
 * @example
 * ```ts
 * import { cstring, readString } from "dyncall-ts";
 *
 * readString(cstring("hello"), { length: 4 }); // "hell"
 * ```
 */
export function readString(where: Exclude<Place, Pointer>, options?: StringOptions): string;
export function readString(where: Place | null, options?: StringOptions): string | null;
export function readString(where: Place | null, options?: StringOptions): string | null {
  const action = "read a string";
  const { length, type } = checkOptions(action, options, { length: ANYTHING, type: ANYTHING });
  if (where === null || where === 0n) return null;
  const place = typeof where === "bigint"
    ? checkAddress(action, "the place", where)
    : memoryFor(action, where);
  const content = typeof place === "object" ? place.content : "bytes";
  const own = typeof content === "object" && content.kind === "text" ? content.string.code : "Z";
  const encoding = encodingFor(action, type ?? own);
  if (length === undefined) {
    return typeof place === "bigint"
      ? textAt(place, encoding)
      : decodeUntilNul(place.bytes, encoding);
  }
  const size = checkSize(action, "the length", length) * encoding.unit;
  if (typeof place === "bigint") return decodeText(viewOf(place, size), encoding);
  checkBounds(action, place, 0, size);
  return decodeText(place.bytes.subarray(0, size), encoding);
}

/**
 * C's memory as a Uint8Array: no copy is made, and it is never freed from here.
 *
 * @example
 * ```ts
 * import { load, view } from "dyncall-ts";
 *
 * const { calloc, free } = load("c").bind({ calloc: "LL)p", free: "p)v" });
 * const block = calloc(4, 1)!;
 * view(block, 4).fill(7);
 * free(block);
 * ```
 */
export function view(pointer: Pointer, byteLength: number | bigint): Uint8Array {
  const action = "view memory";
  return viewOf(
    checkAddress(action, "the pointer", pointer),
    checkSize(action, "the length", byteLength),
  );
}

/**
 * The address of a buffer, Cell or Callback, which stays right while the value is alive. It also
 * converts the pointers of Bun's FFI (numbers) and Deno's (objects).
 *
 * @example
 * ```ts
 * import { addressOf } from "dyncall-ts";
 *
 * const bytes = new Uint8Array(8);
 * addressOf(bytes.subarray(3)) - addressOf(bytes); // 3n
 * ```
 */
export function addressOf(value: object | Pointer | number | null): Pointer {
  const action = "take an address";
  if (value === null || value === 0n) return 0n;
  if (typeof value === "bigint") return checkAddress(action, "the pointer", value);
  if (typeof value === "number") return BigInt(checkSize(action, "a pointer", value));
  const pin = livePinOf(action, value);
  if (pin?.resizable) throw new TypeError(`Cannot ${action}: the buffer is resizable`);
  return pin?.address ?? (typeof value === "object" ? host().ownPointer?.(value) : undefined) ??
    mustBe(action, "the value", "a buffer, Cell, Callback or pointer", value);
}
