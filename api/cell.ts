// Garbage-collected memory that holds one value of a C type.

import { Access } from "../backends/memory/access.ts";
import { keepAlive } from "../backends/memory/keep_alive.ts";
import { pinBytes, pinNew } from "../backends/native/pins.ts";
import type { CheckedType, Input, NoOptions, Output } from "../signature/infer/values.ts";
import type { Pointer, ValueOptions } from "../signature/infer/values.ts";
import { textOf } from "../signature/layout.ts";
import { at } from "../backends/calls/passing.ts";
import { type Pin, Pinned } from "../signature/values/pin.ts";
import { checkText, textBytes } from "../signature/values/text.ts";
import { accessFor, encodingFor, type TextCode } from "./access.ts";
import { checkString } from "./checks.ts";

/**
 * Memory for one value, as `alloc` and `cstring` give it. It can be passed as a pointer, never
 * moves, and keeps alive the strings and buffers stored in it.
 *
 * @example
 * ```ts
 * import { alloc, type Cell } from "dyncall-ts";
 *
 * const point: Cell<"{x:i,y:i}"> = alloc("{x:i,y:i}");
 * point.value = { x: 1, y: 2 };
 * point.bytes.length; // 8
 * ```
 */
export class Cell<T extends string = string, O = NoOptions> extends Pinned {
  readonly #pin: Pin;
  readonly #access: Access;

  /** @ignore */
  constructor(pin: Pin, access: Access) {
    super(pin);
    this.#pin = pin;
    this.#access = access;
  }

  #intact(): Pin {
    const pin = this.#pin;
    if (pin.bytes[0] !== undefined) return pin;
    throw new TypeError("Cannot use a Cell: its buffer has been detached");
  }

  /** A copy of what it holds. Setting it replaces all of that. */
  get value(): Output<T, O> {
    return this.#access.readPinned(this.#intact(), 0) as Output<T, O>;
  }

  set value(value: Input<T>) {
    this.#access.writePinned(this.#intact(), 0, value);
  }

  /** Right for as long as the Cell is alive; it does not keep it so. */
  get address(): Pointer {
    return this.#intact().address;
  }

  /** The memory itself. */
  get bytes(): Uint8Array {
    return this.#pin.bytes;
  }

  /** Frees nothing: it lets `using` keep a Cell alive to the end of a block. */
  [Symbol.dispose](): void {
    keepAlive(this);
  }
}

/**
 * Makes zeroed memory for one value, such as an out-parameter.
 *
 * @example
 * ```ts
 * import { alloc, load } from "dyncall-ts";
 *
 * const exponent = alloc("i");
 * load("m").bind("frexp", "d*i)d")(8, exponent); // 0.5
 * exponent.value; // 4
 * ```
 */
export function alloc<const T extends string, const O extends ValueOptions = NoOptions>(
  type: CheckedType<T>,
  value?: NoInfer<Input<T>>,
  options?: O,
): Cell<T, O>;
export function alloc(type: string, value?: unknown, options?: ValueOptions): Cell {
  const access = accessFor("allocate", type, options);
  const pin = pinNew(access.type.size, access.type);
  if (value !== undefined) access.writePinned(pin, 0, value);
  return new Cell(pin, access);
}

/**
 * Makes a C string that lasts as long as its Cell: for C to keep, or to point into.
 *
 * @example
 * ```ts
 * import { alloc, cstring, load } from "dyncall-ts";
 *
 * using text = cstring("42 apples");
 * const end = alloc("Z");
 * load("c").bind("strtol", "Z*Zi)j")(text, end, 10); // 42n
 * end.value; // " apples"
 * ```
 */
export function cstring(text: string, type: TextCode = "Z"): Cell<"z[1]"> {
  const action = "make a C string";
  const encoding = encodingFor(action, type);
  checkString(action, "the text", text);
  at({ action, subject: "the text", path: "" }, () => checkText(text, encoding, encoding));
  const bytes = new Uint8Array(textBytes(text, encoding).buffer);
  const stored = textOf(encoding, bytes.length / encoding.unit);
  return new Cell(pinBytes(bytes, stored), new Access(stored, false));
}
