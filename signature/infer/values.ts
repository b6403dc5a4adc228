// The JS values that go with a C type.

import type {
  AggregateNode,
  ArrayNode,
  Complaint,
  FunctionNode,
  ParseType,
  Unless,
} from "./parse.ts";

/** An address, from 0 to 2^64-1. */
export type Pointer = bigint;

/** Memory that C is given in place: a typed array, a `DataView` or a (shared) `ArrayBuffer`. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

/** Any typed array of numbers or of bigints. */
export interface TypedArray<Element> extends ArrayBufferView, ArrayLike<Element> {}

/** Options that change which values JS gets. */
export interface ValueOptions {
  /** With `"number"`, `j J l L` come as numbers. Arrays of them stay typed arrays. */
  readonly int64?: "bigint" | "number";
}

/** The type of the options when none are given. */
export type NoOptions = Record<never, never>;

/** Any `Cell`, whatever it holds. */
export interface CellLike {
  readonly address: Pointer;
  readonly bytes: Uint8Array;
}

/** Any `Callback`, whatever its signature. */
export interface CallbackLike {
  readonly address: Pointer;
  close(): void;
}

// Only for the compiler: without it, an object with every member would pass for a union.
declare const fromC: unique symbol;

/** A union that came from C: each member is a view of the same bytes. It can be given back. */
export type Union<Members> = Readonly<Members> & { readonly [fromC]: true };

/** The type of option `Key` in the options `O`; `undefined` if it is not there. */
export type Option<O, Key> = O extends unknown ? Key extends keyof O ? O[Key] : undefined : never;

/** What `j J l L` come as under the options `O`. */
export type Int64<O> = Option<O, "int64"> extends infer Choice
  ? Choice extends "number" ? number : bigint
  : never;

interface TypedArrays {
  c: Int8Array;
  C: Uint8Array;
  s: Int16Array;
  S: Uint16Array;
  i: Int32Array;
  I: Uint32Array;
  j: BigInt64Array;
  J: BigUint64Array;
  l: BigInt64Array;
  L: BigUint64Array;
  f: Float32Array;
  d: Float64Array;
}

/** The positions of a tuple, as string keys. */
type Index<Members> = keyof Members & `${number}`;

/** A member's name, or its position if there are no names. */
type Key<Names, I> = I extends keyof Names ? Names[I] & string
  : I extends `${infer Position extends number}` ? Position
  : never;

/** The output for a parsed type. `Wide` is what `j J l L` come as, and `Text` what `Z W U` do. */
export type OutputOf<T, Wide, Text = string> = T extends string
  ? T extends "c" | "C" | "s" | "S" | "i" | "I" | "f" | "d" ? number
  : T extends "j" | "J" | "l" | "L" ? Wide
  : T extends "p" | "*" ? Pointer | null
  : T extends "Z" | "W" | "U" ? Text | null
  : T extends "B" ? boolean
  : T extends "z" ? string
  : undefined
  : T extends AggregateNode<infer Kind, infer Members, infer Names>
    ? Kind extends "union"
      ? Union<{ [I in Index<Members> as Key<Names, I>]: OutputOf<Members[I], Wide, Pointer> }>
    : Names extends [] ? { [I in keyof Members]: OutputOf<Members[I], Wide, Text> }
    : { [I in Index<Members> as Key<Names, I>]: OutputOf<Members[I], Wide, Text> }
  : T extends ArrayNode<infer Element>
    ? Element extends keyof TypedArrays ? TypedArrays[Element] : OutputOf<Element, Wide, Text>[]
  : T extends { parameters: unknown } ? Pointer | null
  : unknown;

/**
 * The input for a parsed type. `Text` is `never` where nothing would own a copy of a string. `Wide`
 * is what a plain function gets for `j J l L`, and `never` outside a call, where none may be given.
 */
export type InputOf<T, Text = string, Wide = never> = T extends string
  ? T extends "s" | "S" | "i" | "I" | "j" | "J" | "l" | "L" ? number | bigint
  : T extends "f" | "d" ? number
  : T extends "p" ? Pointer | Bytes | CellLike | CallbackLike | Text | null
  : T extends "Z" | "W" | "U" ? Text | Pointer | Bytes | CellLike | null
  : T extends "*" ? Pointer | Bytes | CellLike | null
  : T extends "c" | "C" ? number | bigint | string
  : T extends "B" ? boolean | 0 | 1
  : T extends "z" ? string
  : undefined
  : T extends AggregateNode<infer Kind, infer Members, infer Names> ? Kind extends "union" ?
        | OneMember<Members, Names, Text, Wide, Index<Members>>
        | Union<{ [I in Index<Members> as Key<Names, I>]: unknown }>
    : Names extends [] ? { readonly [I in keyof Members]: InputOf<Members[I], Text, Wide> }
    : { [I in Index<Members> as Key<Names, I>]: InputOf<Members[I], Text, Wide> }
  : T extends ArrayNode<infer Element> ?
      | readonly InputOf<Element, Text, Wide>[]
      | TypedArrayFor<Element>
  : T extends { parameters: unknown }
    ? CallbackLike | Pointer | null | ([Wide] extends [never] ? never : ImplementationOf<T, Wide>)
  : unknown;

type TypedArrayFor<Element> = Element extends "f" | "d" | "B" ? TypedArray<number>
  : Element extends keyof TypedArrays ? TypedArray<number | bigint>
  : Element extends "p" | "*" | "Z" | "W" | "U" | { parameters: unknown } ? TypedArray<Pointer>
  : never;

type OneMember<Members, Names, Text, Wide, Chosen> = Chosen extends keyof Members ? Plain<
    & { [K in Key<Names, Chosen>]: InputOf<Members[Chosen], Text, Wide> }
    & { [K in Key<Names, Exclude<Index<Members>, Chosen>>]?: Inherited<K> }
  >
  : never;

/** Every object seems to have a `constructor`, so that must count as absent too. */
type Inherited<K> = K extends keyof typeof Object.prototype ? (typeof Object.prototype)[K] : never;

/** The JS function for a parsed signature. */
export type ImplementationOf<Parsed, Wide> = Parsed extends
  FunctionNode<infer Parameters extends unknown[], infer T, unknown>
  ? { [I in keyof Parameters]: OutputOf<Parameters[I], Wide> } extends
    infer Values extends unknown[] ? (...args: Values) => T extends "v" ? void : InputOf<T, never>
  : never
  // A method's parameters are compared both ways, so the user may annotate them.
  : { loose(...args: unknown[]): unknown }["loose"];

/** One object type in place of an intersection or an alias, for hovers and messages. */
export type Plain<T> = T extends unknown ? { [K in keyof T]: T[K] } : never;

/** What JS may give for the type `T`: `Input<"{x:d}">` is `{ x: number }`. */
export type Input<T extends string> = InputOf<ParseType<T>>;

/** What JS gets for the type `T` under the options `O`: `Output<"i[4]">` is `Int32Array`. */
export type Output<T extends string, O = NoOptions> = OutputOf<ParseType<T>, Int64<O>>;

/** `T`, unless it is a malformed literal: then a message, which the compile error shows. */
export type CheckedType<T extends string> = Unless<Complaint<ParseType<T>, "type">, T>;
