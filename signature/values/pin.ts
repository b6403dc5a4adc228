import type { CType, FunctionType, StringType } from "../types.ts";

/** What a buffer holds, as far as its class tells. */
export type Elements = "bytes" | "int2" | "int4" | "int8" | "float2" | "float4" | "float8";

/** A buffer's elements, the type of a Cell, or "callback" with the type of its address. */
export type Content = Elements | CType | { readonly kind: "callback"; readonly type: FunctionType };

/** Memory or code that JS holds, with its address. The memory lives at least as long as this. */
export class Pin {
  readonly address: bigint;
  /** The address again, as a number. */
  readonly word: number;
  /** Loses its elements when the buffer is detached or the callback closed. */
  bytes: Uint8Array;
  readonly length: number;
  readonly content: Content;
  resizable = false;
  /** For a Cell: what its pointers may point into, and the bytes written since that was checked. */
  owned: { readonly pins: Pin[]; written: number } | undefined = undefined;
  #view: DataView | undefined = undefined;

  constructor(word: number, bytes: Uint8Array, content: Content) {
    this.address = BigInt(word);
    this.word = word;
    this.bytes = bytes;
    this.length = bytes.length;
    this.content = content;
  }

  get view(): DataView {
    return this.#view ??= new DataView(this.bytes.buffer, this.bytes.byteOffset, this.length);
  }

  /** Whether it has been detached, shrunk or closed. */
  get gone(): boolean {
    return this.length > 0 && this.bytes[0] === undefined;
  }

  get isCallback(): boolean {
    return typeof this.content === "object" && this.content.kind === "callback";
  }
}

/** The base of Cell and Callback: an object that can stand for a pointer. */
export class Pinned {
  readonly #pin: Pin;

  constructor(pin: Pin) {
    this.#pin = pin;
  }

  static pinOf(value: object): Pin | undefined {
    return #pin in value ? value.#pin : undefined;
  }
}

/** Gives values their addresses, and decides how long those last. It may refuse. */
export interface Keeper {
  /** Undefined if the value is no buffer, Cell or Callback; null if it is detached. */
  pin(value: object): Pin | null | undefined;
  /** `text` has been checked. */
  text(text: string, encoding: StringType, type: CType): Pin;
  function(fn: (...args: never[]) => unknown, type: FunctionType): Pin;
  /** Told of each pointer that is stored. */
  keep(pointer: Pin | bigint, type: CType): void;
}
