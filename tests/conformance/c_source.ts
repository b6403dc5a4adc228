// Cases to C. For case N:
//
//   calleeN checks its arguments, and returns the known result;
//   callerN calls the function that it is given with the known arguments, and checks the result.
//
// Both leave their finding in verdicts[N]: see tests/fixtures/conformance.h.

import { isAggregate, splitArray, STRINGS } from "./types.ts";
import { isLeaf, leavesOf, partsOf } from "./values.ts";

const C_TYPES = {
  B: "bool",
  c: "signed char",
  C: "unsigned char",
  s: "short",
  S: "unsigned short",
  i: "int",
  I: "unsigned",
  j: "long",
  J: "unsigned long",
  l: "long long",
  L: "unsigned long long",
  f: "float",
  d: "double",
  p: "void*",
  Z: "const char*",
  W: "const wchar_t*",
  U: "const uint16_t*",
};
const PROMOTED = { B: "int", c: "int", C: "int", s: "int", S: "int", f: "double" };

function stringLiteral(text, code) {
  const escape = (character) => `\\U${character.codePointAt(0).toString(16).padStart(8, "0")}`;
  return `${{ W: "L", U: "u" }[code] ?? ""}"${text.replace(/[^ -~]/gu, escape)}"`;
}

function floatLiteral(number) {
  if (Number.isNaN(number)) return `__builtin_nan("")`;
  if (!Number.isFinite(number)) return `${number < 0 ? "-" : ""}__builtin_inf()`;
  return Object.is(number, -0) ? "-0.0" : number.toExponential();
}

const word = (integer) => `0x${BigInt.asUintN(64, integer).toString(16)}ull`;

function literal(type, value) {
  if (!isLeaf(type)) {
    const parts = partsOf(type, value).map((part) => {
      return (type.kind === "union" ? `${part.suffix} = ` : "") + literal(part.type, part.value);
    });
    return `{${parts.join(", ")}}`;
  }
  if (typeof value === "string") return stringLiteral(value, type.code);
  const text = typeof value === "number" ? floatLiteral(value) : word(value ?? 0n);
  return `(${C_TYPES[type.code]})${text}`;
}

function expectation({ type, value, path }, verdict) {
  if (typeof value === "number") return `real(${verdict}, ${path}, ${floatLiteral(value)});`;
  if (typeof value !== "string") {
    return `word(${verdict}, (uint64_t)${path}, ${word(value ?? 0n)});`;
  }
  const wanted = stringLiteral(value, STRINGS.includes(type.code) ? type.code : "Z");
  return `TEXT(${verdict}, ${path}, ${wanted});`;
}

/** The leaves that a case's callee checks, in order. */
export function argumentLeaves({ parameters }) {
  return parameters.flatMap(({ type, value }, i) => leavesOf(type, value, `argument${i + 1}`));
}

/** The leaves that a case's caller checks, in order. */
export function resultLeaves({ result }) {
  return result ? leavesOf(result.type, result.value, "result") : [];
}

/** Every struct and union of the cases, each once and after those inside it. */
export function aggregatesOf(cases) {
  const found = new Set();
  const visit = (type) => {
    const [base] = splitArray(type);
    if (!isAggregate(base)) return;
    base.members.forEach(visit);
    found.add(base);
  };
  for (const { parameters, result } of cases) {
    for (const known of [...parameters, result]) if (known) visit(known.type);
  }
  return [...found];
}

class Writer {
  lines = ['#include "conformance.h"'];
  #typeNames = new Map();
  #constants = new Map();

  #name(type) {
    return this.#typeNames.get(type) ?? C_TYPES[type.code] ?? "char";
  }

  /** An expression for a known value. */
  #value(known) {
    const text = () => literal(known.type, known.value);
    if (isLeaf(known.type)) return text();
    if (!this.#constants.has(known)) {
      const name = `known${this.#constants.size}`;
      this.#constants.set(known, name);
      this.lines.push(`static const ${this.#name(known.type)} ${name} = ${text()};`);
    }
    return this.#constants.get(known);
  }

  /** Declares the type, and gives its size, alignment and offsets as C expressions. */
  declare(type) {
    const name = `Type${this.#typeNames.size}`;
    this.#typeNames.set(type, name);
    const members = type.members.map(splitArray)
      .map(([base, dimensions], i) => `${this.#name(base)} m${i}${dimensions};`);
    const definition = `typedef ${type.kind} { ${members.join(" ")} } ${name};`;
    this.lines.push(
      type.pack ? `#pragma pack(push, ${type.pack})\n${definition}\n#pragma pack(pop)` : definition,
    );
    const offsets = members.map((_, i) => `offsetof(${name}, m${i})`);
    return [`sizeof(${name})`, `_Alignof(${name})`, ...offsets];
  }

  define(testCase, n) {
    const { parameters, result, fixed } = testCase;
    const declared = parameters.map(({ type }, i) => `${this.#name(type)} argument${i + 1}`);
    const list = fixed === null ? declared : [...declared.slice(0, fixed), "..."];
    const prototype = (name) =>
      `${result ? this.#name(result.type) : "void"} ${name}(${list.join(", ") || "void"})`;
    const extras = fixed === null ? [] : [
      `va_list extras; va_start(extras, argument${fixed});`,
      ...parameters.slice(fixed).map(({ type }, i) => {
        // Kept as promoted, to see that the caller has widened it in the right way.
        const name = PROMOTED[type.code] ?? this.#name(type);
        return `${name} argument${fixed + i + 1} = va_arg(extras, ${name});`;
      }),
      "va_end(extras);",
    ];
    const verdict = `verdicts + ${n}`;
    const check = (leaves) => [`begin(${verdict});`, ...leaves.map((l) => expectation(l, verdict))];
    const call = `function(${parameters.map((known) => this.#value(known)).join(", ")});`;
    const ending = result ? `return ${this.#value(result)};` : "";
    this.#function(prototype(`callee${n}`), [
      ...extras,
      ...check(argumentLeaves(testCase)),
      ending,
    ]);
    this.#function(`void caller${n}(${prototype("(*function)")})`, [
      result ? `${this.#name(result.type)} result = ${call}` : call,
      ...check(resultLeaves(testCase)),
    ]);
  }

  #function(head, statements) {
    this.lines.push(`EXPORT ${head} {\n  ${statements.join("\n  ")}\n}`);
  }
}

export function sourceOf(cases) {
  const writer = new Writer();
  const layouts = aggregatesOf(cases).map((type) => `  ${writer.declare(type).join(", ")},`);
  writer.lines.push("EXPORT const uint32_t layouts[] = {", ...layouts, "  0};");
  writer.lines.push(`EXPORT Verdict verdicts[${cases.length}];`);
  cases.forEach((testCase, n) => {
    writer.lines.push(`\n// ${testCase.signature}`);
    writer.define(testCase, n);
  });
  return `${writer.lines.join("\n")}\n`;
}
