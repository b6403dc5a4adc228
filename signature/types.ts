// C types as plain, frozen data. Sizes are in bytes.

/** The size of one code unit of a C string. */
export type Unit = 1 | 2 | 4;

/** The sizes that differ between 64-bit platforms. */
export interface DataModel {
  readonly long: 4 | 8;
  readonly wchar: 2 | 4;
}

/** Linux and macOS. */
export const LP64: DataModel = { long: 8, wchar: 4 };
/** Windows. */
export const LLP64: DataModel = { long: 4, wchar: 2 };

interface Sized {
  readonly size: number;
  readonly align: number;
}

/** `v`, which only a result can be. */
export interface VoidType extends Sized {
  readonly kind: "void";
  readonly code: "v";
}

/** `B`. */
export interface BoolType extends Sized {
  readonly kind: "bool";
  readonly code: "B";
}

/** Any of the integer characters. */
export interface IntegerType extends Sized {
  readonly kind: "integer";
  readonly code: "c" | "C" | "s" | "S" | "i" | "I" | "j" | "J" | "l" | "L";
  readonly signed: boolean;
}

/** `f` or `d`. */
export interface FloatType extends Sized {
  readonly kind: "float";
  readonly code: "f" | "d";
}

/** `p`. */
export interface PointerType extends Sized {
  readonly kind: "pointer";
  readonly code: "p";
}

/** `Z`, `W` or `U`: a pointer to text. */
export interface StringType extends Sized {
  readonly kind: "string";
  readonly code: "Z" | "W" | "U";
  readonly unit: Unit;
}

/** `*T`. */
export interface ReferenceType extends Sized {
  readonly kind: "reference";
  readonly target: CType;
}

/** `^(…)`. */
export interface FunctionType extends Sized {
  readonly kind: "function";
  readonly signature: Signature;
}

/** `T[N]`. */
export interface ArrayType extends Sized {
  readonly kind: "array";
  readonly element: CType;
  readonly length: number;
}

/** `z[N]`: text stored in place. */
export interface TextType extends Sized {
  readonly kind: "text";
  /** The string type that has the same characters. */
  readonly string: StringType;
  readonly length: number;
}

/** One member of a struct or union. */
export interface Member {
  /** Null when the members are unnamed. */
  readonly name: string | null;
  readonly type: CType;
  readonly offset: number;
}

/** `{…}` or `<…>`. */
export interface AggregateType extends Sized {
  readonly kind: "struct" | "union";
  readonly members: readonly Member[];
  /** The N of `#N`, or null. */
  readonly pack: number | null;
}

/** A type whose value is an address. */
export type AddressType = PointerType | StringType | ReferenceType | FunctionType;

/** A type that fits one register. */
export type ScalarType = BoolType | IntegerType | FloatType | AddressType;

/** Any C type that has values. */
export type CType = ScalarType | ArrayType | TextType | AggregateType;

/** A parsed signature. */
export interface Signature {
  /** The text that was parsed. */
  readonly text: string;
  readonly parameters: readonly CType[];
  readonly result: CType | VoidType;
  /** Whether the C prototype ends in `...`. */
  readonly variadic: boolean;
  /** How many of `parameters` come before the `...`; all of them if there is none. */
  readonly fixed: number;
  /** Whether it ends in `_.`, so that `varargs` can add to it. */
  readonly open: boolean;
  /** Whether a C++ member-function mode was given. */
  readonly thiscall: boolean;
}

export const VOID: VoidType = Object.freeze({ kind: "void", code: "v", size: 0, align: 1 });
export const POINTER: PointerType = Object.freeze({
  kind: "pointer",
  code: "p",
  size: 8,
  align: 8,
});

function scalarsOf({ long, wchar }: DataModel): ReadonlyMap<string, ScalarType> {
  const integer = (code: IntegerType["code"], size: number): IntegerType => {
    return { kind: "integer", code, size, align: size, signed: code >= "a" };
  };
  const string = (code: StringType["code"], unit: Unit): StringType => {
    return { kind: "string", code, size: 8, align: 8, unit };
  };
  const types: (ScalarType & { code: string })[] = [
    { kind: "bool", code: "B", size: 1, align: 1 },
    integer("c", 1),
    integer("C", 1),
    integer("s", 2),
    integer("S", 2),
    integer("i", 4),
    integer("I", 4),
    integer("j", long),
    integer("J", long),
    integer("l", 8),
    integer("L", 8),
    { kind: "float", code: "f", size: 4, align: 4 },
    { kind: "float", code: "d", size: 8, align: 8 },
    POINTER,
    string("Z", 1),
    string("W", wchar),
    string("U", 2),
  ];
  return new Map(types.map((type) => [type.code, Object.freeze(type)]));
}

const LP64_SCALARS = scalarsOf(LP64);
const LLP64_SCALARS = scalarsOf(LLP64);

/** The types that one character stands for. */
export function scalarsFor(model: DataModel): ReadonlyMap<string, ScalarType> {
  return model.long === 8 ? LP64_SCALARS : LLP64_SCALARS;
}

export function scalarFor(code: string, model: DataModel): ScalarType | undefined {
  return scalarsFor(model).get(code);
}

export function isAggregate(type: CType | VoidType): type is AggregateType {
  return type.kind === "struct" || type.kind === "union";
}

export function isAddress(type: CType | VoidType): type is AddressType {
  const { kind } = type;
  return kind === "pointer" || kind === "string" || kind === "reference" || kind === "function";
}

export function isScalar(type: CType | VoidType): type is ScalarType {
  return type.kind === "integer" || type.kind === "float" || type.kind === "bool" ||
    isAddress(type);
}

/** Whether JS gets this integer as a bigint. `long` does even where it is 32 bits wide. */
export function isWide(type: IntegerType): boolean {
  return type.size === 8 || type.code === "j" || type.code === "J";
}
