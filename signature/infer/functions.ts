// The JS functions that go with a signature.

import type { Input, Output, Pointer, ValueOptions } from "./values.ts";

/** `S`, or a message that says what is wrong with it. */
export type CheckedSignature<S extends string> = S;
/** The arguments of a call. */
export type Arguments<S extends string, O = object> = Output<S, O>[];
/** The result of a call. */
export type Result<S extends string, O = object> = Output<S, O>;
/** A C function. */
export interface BoundFunction<S extends string = string, O = object> {
  (...args: Arguments<S, O>): Result<S, O>;
  async(...args: Arguments<S, O>): Promise<Result<S, O>>;
  varargs(types: string): BoundFunction<string, O>;
  readonly address: Pointer;
  readonly signature: string;
  readonly name: string;
}
/** The JS function behind a callback. */
export type Implementation<S extends string, O = object> = (...args: Arguments<S, O>) => unknown;
/** What a callback returns. */
export type CallbackResult<S extends string> = Input<S>;
/** One function of a table, with its own options. */
export interface TableEntry extends ValueOptions {
  readonly signature: string;
  readonly symbol?: string;
  readonly optional?: boolean;
  readonly errno?: boolean;
  readonly release?: Pointer | string;
  readonly backend?: string | object;
}
/** Functions to bind, by name. */
export type Table = Readonly<Record<string, string | TableEntry>>;
/** `T`, with a message in place of each malformed signature. */
export type CheckedTable<T> = T;
/** The functions of a table. */
export type BoundTable<T, O = object> = { [K in keyof T]: BoundFunction<string, O> };
/** `S`, or a message that says what is wrong with it. */
export type CheckedList<S extends string> = S;
/** The functions of a list. */
export type BoundList<S extends string, O = object> = Record<string, BoundFunction<S, O>>;
