// The parser of ../parse.ts again, for the compiler: the same steps and the same reasons, without
// the limits on size. Each step gives `[what it read, the remaining text]`, or else a `Fault` or
// `Opaque`, which is passed up. Loops are tail calls, of which the compiler allows 1,000.

import type { Digits, IsIdentifier, IsLiteral, Space, Trim, TrimStart } from "./text.ts";

// A parsed type is a scalar's own character, "*" for any `*T`, "z" for any `z[N]`, or a node.

export interface ArrayNode<Element> {
  element: Element;
}

/** `Members` is a tuple of types; `Names` has as many names, or none. */
export interface AggregateNode<Kind, Members, Names> {
  kind: Kind;
  members: Members;
  names: Names;
}

/** `Tail` is the text from ")" on if `varargs` can add parameters there, else null. */
export interface FunctionNode<Parameters, Result, Tail> {
  parameters: Parameters;
  result: Result;
  tail: Tail;
}

/** Malformed text, from `At` on. Reasons use single quotes, which the compiler does not escape. */
export interface Fault<Reason, At> {
  reason: Reason;
  at: At;
}

/** Text that the compiler cannot see, or would run out of room on. It is checked at run time. */
export interface Opaque {
  opaque: true;
}

// Both are a margin below where the compiler gives up with an error.
type MaxDepth = 24;
type MaxMembers = 512;

type Integer = "c" | "C" | "s" | "S" | "i" | "I" | "j" | "J" | "l" | "L";
type Scalar = Integer | "B" | "f" | "d" | "p" | "Z" | "W" | "U";
type Convention = ":" | "c" | "s" | "f" | "F" | "*" | "+" | "#";

interface Misplaced {
  "v": "'v' (void) can only be a result; use 'p' for void*, and nothing for no parameters";
  "A": "'A' is not supported; write the struct inline, as in '{ii}'";
  "z": "'z' is text stored in place, as in '{z[8]}'; use 'Z' for a string";
  "[": "an array cannot be a parameter or a result; use a pointer, or wrap it in '{}'";
  ":": "members must be all named or all unnamed";
}

type Unexpected<C extends string> = C extends keyof Misplaced ? Misplaced[C]
  : C extends ")" | "}" | ">" | "]" | "," | "(" | "_" ? `expected a type, got '${C}'`
  : `unknown character '${C}'`;

/** `Stage` is "first", "fixed", "open" (just after `_.`) or "extra". */
type Signature<S, Depth extends 0[], Found extends unknown[] = [], Stage = "first"> =
  TrimStart<S> extends `${infer C}${infer Rest}`
    ? C extends ")"
      ? Result<TrimStart<Rest>, Depth, Found, Stage extends "open" ? `)${Rest}` : null>
    : C extends "_" ? Mode<Rest, Depth, Found, Stage>
    : Found["length"] extends 256 ? Fault<"it is over the limit of 256 parameters", TrimStart<S>>
    : C extends Scalar ? Signature<Rest, Depth, [...Found, C], AfterParameter<Stage>>
    : Type<S, Depth> extends infer Step
      ? Step extends [infer T, infer Rest]
        ? Signature<Rest, Depth, [...Found, T], AfterParameter<Stage>>
      : Step
    : never
    : Fault<"there is no ')' before the result", "">;

type AfterParameter<Stage> = Stage extends "open" | "extra" ? "extra" : "fixed";

type Mode<S, Depth extends 0[], Found extends unknown[], Stage> = S extends
  `${infer C}${infer Rest}`
  ? C extends "e" ? Stage extends "first" ? Signature<Rest, Depth, Found, "fixed">
    : Fault<"'_e' can only be at the front", `_${S}`>
  : C extends "." ? Stage extends "first" | "fixed" ? Signature<Rest, Depth, Found, "open">
    : Fault<"there is a second '_.'", `_${S}`>
  : C extends Convention ? Signature<Rest, Depth, Found, Stage extends "first" ? "fixed" : Stage>
  : Fault<`unknown mode '_${C}'`, `_${S}`>
  : Fault<"unknown mode '_'", "_">;

type Result<S, Depth extends 0[], Parameters, Tail> = S extends ""
  ? Fault<"there is no result after ')'; use 'v' for none", "">
  : (S extends `v${infer Rest}` ? ["v", Rest] : Type<S, Depth>) extends infer Step
    ? Step extends [infer T, infer Rest] ? [FunctionNode<Parameters, T, Tail>, Rest] : Step
  : never;

type Type<S, Depth extends 0[]> = S extends `${infer C}${infer Rest}` ? C extends Scalar ? [C, Rest]
  : C extends Space ? Type<Rest, Depth>
  : Depth["length"] extends MaxDepth ? Opaque
  : C extends "{" | "<" ? Aggregate<S, [...Depth, 0]>
  : C extends "*" ? Reference<Type<Rest, [...Depth, 0]>>
  : C extends "#" ? Packed<Decimal<TrimStart<Rest>>, Rest, [...Depth, 0]>
  : C extends "^" ? Rest extends `(${infer Inner}` ? Signature<Inner, [...Depth, 0]>
    : Fault<"a function pointer starts with '^('", Rest>
  : Fault<Unexpected<C>, S>
  : Fault<"a type is missing", "">;

type Reference<Step> = Step extends [unknown, infer Rest] ? ["*", Rest] : Step;

type Packed<Step, At, Depth extends 0[]> = Step extends [infer Pack, infer Rest]
  ? Pack extends "1" | "2" | "4" | "8" | "16" ? Aggregate<TrimStart<Rest>, Depth>
  : Fault<"packing must be 1, 2, 4, 8 or 16", At>
  : Step;

type Aggregate<S, Depth extends 0[]> = S extends `{${infer Rest}`
  ? Body<TrimStart<Rest>, Depth, "struct", "}">
  : S extends `<${infer Rest}` ? Body<TrimStart<Rest>, Depth, "union", ">">
  : Fault<"expected '{' or '<' after the packing", S>;

type Body<S, Depth extends 0[], Kind extends string, Close extends string> = S extends
  `${Close}${string}` ? Fault<`a ${Kind} cannot be empty`, S>
  : Label<S> extends null ? Unnamed<S, Depth, Kind, Close>
  : Named<S, Depth, Kind, Close>;

/** The `name:` that `S` starts with, or null. */
type Label<S> = S extends `${infer Name}:${infer Rest}`
  ? IsIdentifier<Trim<Name>> extends true ? [Trim<Name>, Rest] : null
  : null;

type AfterComma<S> = S extends `,${infer Rest}` ? TrimStart<Rest> : S;

type Unnamed<S, Depth extends 0[], Kind, Close extends string, Found extends unknown[] = []> =
  S extends `${Close}${infer Rest}` ? [AggregateNode<Kind, Found, []>, Rest]
    : S extends "" ? Fault<`there is no closing '${Close}'`, "">
    : Found["length"] extends MaxMembers ? Opaque
    : Stored<S, Depth> extends infer Step
      ? Step extends [infer T, infer Rest]
        ? Unnamed<AfterComma<Rest>, Depth, Kind, Close, [...Found, T]>
      : Step
    : never;

type Named<
  S,
  Depth extends 0[],
  Kind,
  Close extends string,
  Found extends unknown[] = [],
  Names extends unknown[] = [],
> = S extends `${Close}${infer Rest}` ? [AggregateNode<Kind, Found, Names>, Rest]
  : S extends "" ? Fault<`there is no closing '${Close}'`, "">
  : Found["length"] extends MaxMembers ? Opaque
  : Label<S> extends [infer Name extends string, infer Rest]
    ? Name extends Names[number] ? Fault<`duplicate member name '${Name}'`, S>
    : Stored<TrimStart<Rest>, Depth> extends infer Step
      ? Step extends [infer T, infer Rest]
        ? Rest extends "" | `${"," | Close}${string}`
          ? Named<AfterComma<Rest>, Depth, Kind, Close, [...Found, T], [...Names, Name]>
        : Fault<`expected ',' or '${Close}' after a named member`, Rest>
      : Step
    : never
  : Fault<Misplaced[":"], S>;

/** The text that this leaves has no leading white space. */
type Stored<S, Depth extends 0[]> = S extends `z${infer Rest}`
  ? TrimStart<Rest> extends `[${string}` ? Dimensions<TrimStart<Rest>, Depth, "character">
  : Fault<"'z' needs a length, as in 'z[8]'", S>
  : Type<S, Depth> extends infer Step
    ? Step extends [infer T, infer Rest] ? Dimensions<TrimStart<Rest>, Depth, T> : Step
  : never;

// Lengths are no part of a JS type, so the order of the dimensions does not matter.
type Dimensions<S, Depth extends 0[], T> = S extends `[${infer Inner}`
  ? Depth["length"] extends MaxDepth ? Opaque
  : Decimal<TrimStart<Inner>> extends infer Step
    ? Step extends [infer Length, infer Rest]
      ? Length extends "0" ? Fault<"an array cannot have zero length", Inner>
      : TrimStart<Rest> extends `]${infer After}`
        ? Dimensions<TrimStart<After>, [...Depth, 0], T extends "character" ? "z" : ArrayNode<T>>
      : Fault<"there is no closing ']'", TrimStart<Rest>>
    : Step
  : never
  : [T, S];

type Decimal<S> = Digits<S> extends [infer Found, infer Rest]
  ? Found extends "" ? Fault<"expected a decimal number", S>
  : Found extends "0" ? [Found, Rest]
  : Found extends `0${string}` ? Fault<"a number cannot have a leading zero", S>
  : [Found, Rest]
  : never;

type WholeSignature<Step> = Step extends [infer Parsed, infer Rest]
  ? TrimStart<Rest> extends "" ? Parsed
  : TrimStart<Rest> extends `[${string}` ? Fault<Misplaced["["], TrimStart<Rest>>
  : Fault<"there is text after the result", TrimStart<Rest>>
  : Step;

type WholeType<Step> = Step extends [infer Parsed, infer Rest] ? Rest extends "" ? Parsed
  : Fault<"there is text after the type; wrap several in '{}'", Rest>
  : Step;

/** A `FunctionNode`, a `Fault` or `Opaque`. */
export type ParseSignature<S> = S extends string
  ? IsLiteral<S> extends true
    ? WholeSignature<Signature<TrimStart<S> extends `(${infer Rest}` ? Rest : S, []>>
  : Opaque
  : Opaque;

/** A parsed type, a `Fault` or `Opaque`. */
export type ParseType<S> = S extends string
  ? IsLiteral<S> extends true ? WholeType<Stored<TrimStart<S>, []>> : Opaque
  : Opaque;

/** The message for a `Fault`; `never` for anything else. */
export type Complaint<Parsed, Subject extends string> = Parsed extends
  Fault<infer Reason extends string, infer At extends string>
  ? `Cannot parse ${Subject}: ${Reason} (at ${At extends "" ? "the end" : `'${At}'`})`
  : never;

/** `Value` if there is no message. The compiler infers `Value` through this. */
export type Unless<Message, Value> = [Message] extends [never] ? Value : NoInfer<Message>;
