// Several functions bound at once: from an object, or from one string.

import type { BoundFunction, CheckedSignature } from "./functions.ts";
import type { Complaint, ParseSignature, Unless } from "./parse.ts";
import type { IsIdentifier, IsLiteral, Trim } from "./text.ts";
import type { NoOptions, Option, Plain, Pointer, ValueOptions } from "./values.ts";

/** One function of a table. Its options win over those given for the whole table. */
export interface TableEntry extends ValueOptions {
  readonly signature: string;
  /** The name in the library, if it is not the key. */
  readonly symbol?: string;
  /** Whether a missing symbol gives `undefined` rather than an error. */
  readonly optional?: boolean;
  readonly errno?: boolean;
  readonly release?: Pointer | string;
  readonly backend?: "dyncall" | "direct" | object;
}

/** Functions to bind, by name. */
export type Table = Readonly<Record<string, string | TableEntry>>;

/** `T`, with a message in place of each malformed signature. */
export type CheckedTable<T> = [T] extends [never] ? T
  : NoInfer<{ [Name in keyof T]: CheckedEntry<T[Name]> }>;

type CheckedEntry<Entry> = Entry extends string ? CheckedSignature<Entry> : {
  [K in keyof Entry]: K extends "signature" ? CheckedSignature<Entry[K] & string>
    : K extends keyof TableEntry ? Entry[K]
    : `Cannot bind: unknown option '${K & string}'`;
};

/** The functions of the table `T`, bound with the options `O`. */
export type BoundTable<T, O = NoOptions> = Plain<
  { -readonly [Name in keyof T]: BoundEntry<T[Name], O> }
>;

type BoundEntry<Entry, O> = [Entry] extends [string] ? Bound<Entry, O>
  : [Entry] extends [{ signature: infer S extends string }]
    ? Bound<S, Plain<Omit<O, keyof Entry> & Omit<Entry, "signature" | "symbol">>>
  : Bound<string, O>;

type Bound<S extends string, O> = true extends Option<O, "optional">
  ? BoundFunction<S, O> | undefined
  : BoundFunction<S, O>;

/** The union of a list's entries. Four a step, to get past the limit of 1,000 steps. */
type Entries<S, Found = never> = S extends
  `${infer A};${infer B};${infer C};${infer D};${infer Rest}` ? Entries<Rest, Found | A | B | C | D>
  : S extends `${infer A};${infer Rest}` ? Entries<Rest, Found | A>
  : Trim<S> extends "" ? Found
  : Found | S;

type EntryComplaint<Entry extends string> = Entry extends `${infer Name}(${infer Rest}`
  ? IsIdentifier<Trim<Name>> extends true
    ? Complaint<ParseSignature<`(${Rest}`>, `the signature of ${Trim<Name>}`>
  : NotAnEntry<Entry>
  : NotAnEntry<Entry>;

type NotAnEntry<Entry extends string> =
  `Cannot parse list: expected 'name(parameters)result', got '${Trim<
    Entry
  >}'`;

/** `S`, a list such as `"sqrt(d)d;pow(dd)d;"`, or a message if it is a malformed literal. */
export type CheckedList<S extends string> = Unless<
  IsLiteral<S> extends true ? EntryComplaint<Entries<S>> : never,
  S
>;

/** The functions of the list `S`, bound with the options `O`. */
export type BoundList<S extends string, O = NoOptions> = S extends unknown
  ? IsLiteral<S> extends true ? {
      [Entry in Entries<S> as Entry extends `${infer Name}(${string}` ? Trim<Name> : never]:
        Entry extends `${string}(${infer Rest}` ? Bound<Trim<Rest>, O> : never;
    }
  : Record<string, Bound<string, O>>
  : never;
