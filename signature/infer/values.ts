// The JS values that go with a C type.

/** An address, from 0 to 2^64-1. */
export type Pointer = bigint;

/** Memory that C is given in place. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

/** Options that change which values JS gets. */
export interface ValueOptions {
  readonly int64?: "bigint" | "number";
}

/** What a `Cell` looks like. */
export interface CellLike {
  readonly address: Pointer;
  readonly bytes: Uint8Array;
}

/** What a `Callback` looks like. */
export interface CallbackLike {
  readonly address: Pointer;
  close(): void;
}

/** What JS may give for a stored type. */
export type Input<T extends string> = T extends string ? unknown : never;

/** What JS gets for a stored type. */
export type Output<T extends string, O = object> = [T, O] extends [string, unknown] ? unknown
  : never;

/** `T`, or a message that says what is wrong with it. */
export type CheckedType<T extends string> = T;
