// Types back to text: in this library's notation, and in C's.

import type { CType, Signature, VoidType } from "./types.ts";

const C_NAMES = {
  v: "void",
  B: "bool",
  c: "char",
  C: "unsigned char",
  s: "short",
  S: "unsigned short",
  i: "int",
  I: "unsigned int",
  j: "long",
  J: "unsigned long",
  l: "long long",
  L: "unsigned long long",
  f: "float",
  d: "double",
  p: "void*",
  Z: "const char*",
  W: "const wchar_t*",
  U: "const char16_t*",
} as const;

const CHARACTER_NAMES = { Z: "char", W: "wchar_t", U: "char16_t" } as const;

/** The one spelling of a type, so that equal types give equal text. */
export function spell(type: CType | VoidType): string {
  switch (type.kind) {
    case "reference":
      return `*${spell(type.target)}`;
    case "function":
      return `^(${spellParameters(type.signature)})${spell(type.signature.result)}`;
    case "text":
      return `${{ Z: "z", W: "wchar_t", U: "char16_t" }[type.string.code]}[${type.length}]`;
    case "array": {
      const dimension = `[${type.length}]`;
      const inner = spell(type.element);
      return inner.replace(/(\[\d+\])*$/, (rest) => dimension + rest);
    }
    case "struct":
    case "union": {
      const named = type.members[0].name !== null;
      const members = type.members.map((m) => (named ? `${m.name}:` : "") + spell(m.type));
      const body = members.join(named ? "," : "");
      const pack = type.pack === null ? "" : `#${type.pack}`;
      return pack + (type.kind === "struct" ? `{${body}}` : `<${body}>`);
    }
    default:
      return type.code;
  }
}

/** The part of a signature before its ")". */
export function spellParameters({ parameters, variadic, fixed }: Signature): string {
  const parts = parameters.map(spell);
  if (variadic) parts.splice(fixed, 0, "_.");
  return parts.join("");
}

/** How a struct or union is named in C text. */
export type AggregateNamer = (type: CType) => string;

/** A C declaration of `name`; with no name, the type as a cast would have it. */
export function declare(
  type: CType | VoidType,
  name = "",
  namer: AggregateNamer = (aggregate) => aggregate.kind,
): string {
  const after = (base: string): string =>
    name.replace(/^(\**)(\[?)(.*)$/s, (_, stars: string, bracket: string, rest: string) => {
      return base + stars + (bracket === "" && rest !== "" ? " " : bracket) + rest;
    });
  switch (type.kind) {
    case "reference":
      return declare(type.target, `*${name}`, namer);
    case "function":
      return declareFunction(type.signature, `(*${name})`, namer);
    case "array":
      return declare(type.element, `${name}[${type.length}]`, namer);
    case "text":
      return `${after(CHARACTER_NAMES[type.string.code])}[${type.length}]`;
    case "struct":
    case "union":
      return after(namer(type));
    default:
      return after(C_NAMES[type.code]);
  }
}

/** The C prototype of a function. */
export function declareFunction(
  signature: Signature,
  name: string,
  namer?: AggregateNamer,
): string {
  const list = signature.parameters.slice(0, signature.fixed).map((p) => declare(p, "", namer));
  if (signature.variadic) list.push("...");
  return declare(signature.result, `${name}(${list.join(", ") || "void"})`, namer);
}
