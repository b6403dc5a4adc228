// From clang's types to this library's notation.

import { SignatureError } from "../../signature/errors.ts";
import { parseSignatureFor, parseTypeFor } from "../../signature/parse.ts";
import { type AggregateType, type DataModel, LLP64, LP64 } from "../../signature/types.ts";
import { type Aggregate, flatten, type Notation } from "./bindings.ts";
import { clang, type Cursor, CursorKind, fieldsOf, nameOf, textOf } from "./libclang.ts";
import { type Type, TypeKind } from "./libclang.ts";

/** Its message is the reason, such as "long double is not supported". */
export class Inexpressible extends Error {}

/** By clang's kind of type. */
export const SCALARS: Readonly<Record<number, string>> = {
  3: "B",
  4: "C",
  5: "C",
  8: "S",
  9: "I",
  10: "J",
  11: "L",
  13: "c",
  14: "c",
  16: "s",
  17: "i",
  18: "j",
  19: "l",
  21: "f",
  22: "d",
};

/** Typedefs that are 64 bits wide everywhere, though `long` lies under them on some platforms. */
const ALWAYS_64 = /^_*(s?size|ptrdiff|u?int(64|ptr|max|_least64|_fast64))_t$/;
const PACKINGS = ["", "#8", "#4", "#2", "#1"];
const CONVENTION = { c: 1, windows: 10, sysv: 11 };

/** A type without its typedefs, and their names. */
export function unwrap(type: Type): { bare: Type; names: string[] } {
  const api = clang();
  const names: string[] = [];
  for (let bare = type;;) {
    if (bare.kind === TypeKind.elaborated) bare = api.Type_getNamedType(bare);
    else if (bare.kind === TypeKind.typedef) {
      const declaration = api.getTypeDeclaration(bare);
      names.push(nameOf(declaration));
      bare = api.getTypedefDeclUnderlyingType(declaration);
    } else {
      const isHidden = bare.kind === TypeKind.unexposed || bare.kind === TypeKind.auto;
      return { bare: isHidden ? api.getCanonicalType(bare) : bare, names };
    }
  }
}

export function unsupported(type: Type): Inexpressible {
  const name = textOf(clang().getTypeSpelling(clang().getCanonicalType(type)));
  return new Inexpressible(`${name.replace(/^(const |volatile )+/, "")} is not supported`);
}

function isArray({ kind }: Type): boolean {
  return kind === TypeKind.array || kind === TypeKind.openArray || kind === TypeKind.variableArray;
}

function isFunction({ kind }: Type): boolean {
  return kind === TypeKind.function || kind === TypeKind.oldFunction;
}

function isPlainChar({ kind }: Type): boolean {
  return kind === TypeKind.signedPlainChar || kind === TypeKind.unsignedPlainChar;
}

function isConst(type: Type): boolean {
  return clang().isConstQualifiedType(clang().getCanonicalType(type)) !== 0;
}

/** What the notation's own limits refuse is inexpressible too. */
function parsed<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof SignatureError)) throw error;
    throw new Inexpressible(error.message.split("\n")[0].replace(/^Cannot parse \w+: /, ""));
  }
}

function memberNames(fields: readonly Cursor[]): string[] {
  const names = fields.map(nameOf).map((name) => /[\s(]/.test(name) ? "" : name);
  let anonymous = 0;
  const invent = (): string => {
    const name = `anonymous${++anonymous}`;
    return names.includes(name) ? invent() : name;
  };
  const odd = names.find((name) => !/^\w*$/.test(name));
  if (odd !== undefined) throw new Inexpressible(`the member name ${odd} is not plain ASCII`);
  return names.map((name) => name || invent());
}

export class Translator {
  readonly #model: DataModel;
  readonly #conventions: readonly number[];
  /** By the address of clang's declaration. */
  readonly #aggregates = new Map<bigint | null, Aggregate | Inexpressible>();

  constructor(isWindows: boolean) {
    this.#model = isWindows ? LLP64 : LP64;
    this.#conventions = [CONVENTION.c, isWindows ? CONVENTION.windows : CONVENTION.sysv];
  }

  /** A type that is given a name. A function type stands for a pointer to it. */
  named(type: Type): Notation {
    const { bare } = unwrap(type);
    const callee = bare.kind === TypeKind.pointer ? clang().getPointeeType(bare) : type;
    if (isFunction(unwrap(callee).bare)) return ["^(", ...this.signature(callee, false)];
    return this.#checked(type, this.#stored(type));
  }

  /** With `checkPointers`, a pointer to a number is `*T`. */
  signature(type: Type, checkPointers: boolean): Notation {
    const api = clang();
    const { bare } = unwrap(type);
    if (bare.kind === TypeKind.oldFunction) {
      throw new Inexpressible('it has no prototype: "()" does not say what it takes');
    }
    if (!this.#conventions.includes(api.getFunctionTypeCallingConv(bare))) {
      throw new Inexpressible("its calling convention is not the platform's");
    }
    const parameters = Array.from({ length: api.getNumArgTypes(bare) })
      .flatMap((_, i) => this.#passed(api.getArgType(bare, i), checkPointers));
    const result = api.getResultType(bare);
    const signature = [
      ...parameters,
      api.isFunctionTypeVariadic(bare) ? "_.)" : ")",
      ...unwrap(result).bare.kind === TypeKind.void ? ["v"] : this.#passed(result, false),
    ];
    parsed(() => parseSignatureFor(flatten(signature), this.#model));
    return signature;
  }

  /** An attribute on a typedef can change what its type's own layout says. */
  #checked(type: Type, notation: Notation): Notation {
    const { size, align } = parsed(() => parseTypeFor(flatten(notation), this.#model));
    if (BigInt(size) === clang().Type_getSizeOf(type)) {
      if (BigInt(align) === clang().Type_getAlignOf(type)) return notation;
    }
    throw new Inexpressible("an attribute changes its alignment");
  }

  #passed(type: Type, checkPointers: boolean): Notation {
    const api = clang();
    const { bare, names } = unwrap(type);
    if (names.includes("__builtin_va_list")) throw new Inexpressible("va_list is not supported");
    if (isFunction(bare)) return this.#pointerTo(type, false, false);
    if (isArray(bare) || bare.kind === TypeKind.pointer) {
      const target = isArray(bare) ? api.getArrayElementType(bare) : api.getPointeeType(bare);
      return this.#pointerTo(
        target,
        isConst(target) || (isArray(bare) && isConst(type)),
        checkPointers,
      );
    }
    const notation = this.#stored(type);
    return bare.kind === TypeKind.record ? this.#checked(type, notation) : notation;
  }

  #pointerTo(target: Type, isConstant: boolean, checked: boolean): Notation {
    const { bare, names } = unwrap(target);
    if (isConstant && isPlainChar(bare)) return ["Z"];
    if (isConstant && names.includes("wchar_t")) return ["W"];
    if (isConstant && names.includes("char16_t")) return ["U"];
    try {
      if (isFunction(bare)) return ["^(", ...this.signature(target, false)];
      const isNumber = bare.kind === TypeKind.enum || bare.kind in SCALARS;
      const [code] = checked && isNumber ? this.#stored(target) : [];
      // A pointer to bytes may point to anything.
      if (code !== undefined && code !== "c" && code !== "C") return ["*", code];
    } catch (error) {
      if (!(error instanceof Inexpressible)) throw error;
    }
    return ["p"];
  }

  #stored(type: Type): Notation {
    const api = clang();
    const { bare, names } = unwrap(type);
    if (names.includes("__builtin_va_list")) throw new Inexpressible("va_list is not supported");
    const code = SCALARS[bare.kind];
    if (code !== undefined) {
      const is64 = names.some((name) => ALWAYS_64.test(name));
      return [is64 ? code.replace("j", "l").replace("J", "L") : code];
    }
    switch (bare.kind) {
      case TypeKind.pointer:
        return this.#passed(bare, false);
      case TypeKind.enum: {
        const integer = api.getEnumDeclIntegerType(api.getTypeDeclaration(bare));
        if (api.Type_getSizeOf(bare) > 0) return this.#stored(integer);
        throw new Inexpressible("an enum is declared and not defined");
      }
      case TypeKind.array:
        return this.#array(bare);
      case TypeKind.openArray:
        throw new Inexpressible("an array of unknown length is not supported");
      case TypeKind.record:
        return [this.#aggregate(bare)];
      default:
        throw unsupported(bare);
    }
  }

  #array(type: Type): Notation {
    let dimensions = "";
    let element = type;
    for (let bare = type; bare.kind === TypeKind.array; { bare } = unwrap(element)) {
      const length = clang().getArraySize(bare);
      if (length === 0n) throw new Inexpressible("an array of no length is not supported");
      dimensions += `[${length}]`;
      element = clang().getArrayElementType(bare);
    }
    return [...isPlainChar(unwrap(element).bare) ? ["z"] : this.#stored(element), dimensions];
  }

  #aggregate(type: Type): Aggregate {
    const declaration = clang().getTypeDeclaration(type);
    let known = this.#aggregates.get(declaration.node);
    if (known === undefined) {
      // Only a function pointer among its members can see this, and it then becomes "p".
      this.#aggregates.set(declaration.node, new Inexpressible("it refers to itself"));
      try {
        known = this.#layOut(type, declaration.kind === CursorKind.union);
      } catch (error) {
        if (!(error instanceof Inexpressible)) throw error;
        known = error;
      }
      this.#aggregates.set(declaration.node, known);
    }
    if (known instanceof Inexpressible) throw known;
    return known;
  }

  /** Takes the loosest packing that gives clang's own size, alignment and offsets. */
  #layOut(type: Type, isUnion: boolean): Aggregate {
    const api = clang();
    const size = Number(api.Type_getSizeOf(type));
    if (size < 0) throw new Inexpressible("an opaque type can only be pointed to");
    const fields = fieldsOf(type);
    if (fields.length === 0) throw new Inexpressible("an empty struct is not supported");
    if (fields.some((field) => api.Cursor_isBitField(field))) {
      throw new Inexpressible("bit-fields are not supported");
    }
    const members = memberNames(fields)
      .map((name, i) => ({ name, type: this.#stored(api.getCursorType(fields[i])) }));
    const offsets = fields.map((field) => Number(api.Cursor_getOffsetOfField(field)) / 8);
    const wanted = String([size, api.Type_getAlignOf(type), ...offsets]);
    for (const packing of PACKINGS) {
      const [open, close] = isUnion ? "<>" : "{}";
      const aggregate = { open: packing + open, members, close, size };
      const ours = parsed(() => parseTypeFor(flatten([aggregate]), this.#model)) as AggregateType;
      const layout = [ours.size, ours.align, ...ours.members.map(({ offset }) => offset)];
      if (String(layout) === wanted) return aggregate;
    }
    throw new Inexpressible("an alignment attribute gives a layout that no packing does");
  }
}
