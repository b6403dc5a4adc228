// The values of macros. clang works them out: each becomes a variable in one more compilation.

import { isUtf8 } from "node:buffer";
import type { ConstantItem } from "./bindings.ts";
import { clang, type Cursor, CursorKind, nameOf, type Type, TypeKind } from "./libclang.ts";
import { Inexpressible, SCALARS, unsupported } from "./notation.ts";
import { decodeSource } from "./source.ts";
import { fileName, type Input, MAIN_FILE, Unit } from "./unit.ts";

export type Value = Pick<ConstantItem, "value" | "isPointer"> & { readonly isLatin1?: boolean };

const PREFIX = "dyncall_probe_";
const EVALUATED = { integer: 1, float: 2 };
const NOT_CONSTANT = "it is a macro that is not a constant";
/** Without these, the output is the same on every run. */
const PRELUDE = ["DATE", "TIME", "TIMESTAMP", "FILE", "FILE_NAME", "BASE_FILE", "LINE", "COUNTER"]
  .map((name) => `#undef __${name}__`);

/** Whether a macro's words could be an expression, and so are safe to put in a probe. */
export function mayBeConstant(words: readonly string[]): boolean {
  let depth = 0;
  for (const word of words) {
    if ("{};".includes(word) || word === "_Pragma") return false;
    if (word === "(" || word === "[") depth++;
    else if ((word === ")" || word === "]") && --depth < 0) return false;
  }
  return depth === 0;
}

export function integerValue(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function evaluate(variable: Cursor): number | bigint | undefined {
  const api = clang();
  const result = api.Cursor_Evaluate(variable);
  if (result === null) return undefined;
  const kind = api.EvalResult_getKind(result);
  const value = kind === EVALUATED.float
    ? api.EvalResult_getAsDouble(result)
    : kind !== EVALUATED.integer
    ? undefined
    : api.EvalResult_isUnsignedInt(result)
    ? api.EvalResult_getAsUnsigned(result)
    : api.EvalResult_getAsLongLong(result);
  api.EvalResult_dispose(result);
  return value;
}

/**
 * Compiles a line for each probe, and gives `read` the variables that the line declared. A line
 * that does not compile gives undefined.
 */
function probe<T>(
  input: Input,
  lines: readonly string[],
  read: (variables: Cursor[], index: number) => T,
): (T | undefined)[] {
  const results: (T | undefined)[] = [];
  const head = `${input.source}${PRELUDE.join("\n")}\n`;
  const firstLine = head.split("\n").length;
  const flags = [...input.flags, "-w", "-ferror-limit=0", "-Wno-fatal-errors"];
  while (results.length < lines.length) {
    const start = results.length;
    const marked = lines.slice(start).map((line, i) => `${line} int ${PREFIX}${start + i}_end;\n`);
    using unit = new Unit({ ...input, flags, source: head + marked.join("") });
    const failed = new Set(
      unit.errors().filter(({ file }) => fileName(file) === MAIN_FILE).map(({ line }) => line),
    );
    let variables: Cursor[] = [];
    for (const cursor of unit.cursors().filter(({ kind }) => kind === CursorKind.variable)) {
      const name = nameOf(cursor);
      const index = results.length;
      if (name === `${PREFIX}${index}_end`) {
        results.push(failed.has(firstLine + index - start) ? undefined : read(variables, index));
        variables = [];
      } else if (name.startsWith(PREFIX)) variables.push(cursor);
    }
    // A line that swallowed its own end mark may have swallowed more: start again after it.
    if (results.length < lines.length) results.push(undefined);
  }
  return results;
}

/** A value that takes a second look: an address, or the code units of a string. */
interface Pending {
  readonly unit: number;
  readonly expressions: readonly string[];
}

function firstLook(name: string, variable: Cursor): Value | Pending | Inexpressible | undefined {
  const api = clang();
  const type: Type = api.getCanonicalType(api.getCursorType(variable));
  if (type.kind === TypeKind.pointer) return { unit: 0, expressions: [`(${name})`] };
  if (type.kind === TypeKind.array) {
    const unit = Number(api.Type_getSizeOf(api.getArrayElementType(type)));
    const length = Number(api.getArraySize(type));
    return { unit, expressions: Array.from({ length }, (_, i) => `(${name})[${i}]`) };
  }
  if (type.kind === TypeKind.record) return undefined;
  if (type.kind !== TypeKind.enum && !(type.kind in SCALARS)) return unsupported(type);
  const value = evaluate(variable);
  if (value === undefined) return undefined;
  return { value: typeof value === "bigint" ? integerValue(value) : value };
}

function secondLook(
  { unit }: Pending,
  words: readonly unknown[],
): Value | Inexpressible | undefined {
  if (!words.every((word) => typeof word === "bigint")) return undefined;
  if (unit === 0) return { value: words[0], isPointer: true };
  const units = words.map((word) => Number(BigInt.asUintN(unit * 8, word)));
  if (units.pop() !== 0) return undefined;
  if (unit === 1) {
    const bytes = Uint8Array.from(units);
    return { value: decodeSource(bytes), isLatin1: !isUtf8(bytes) };
  }
  if (units.some((code) => code > 0x10ffff)) return new Inexpressible("its string is not text");
  return { value: units.map((code) => String.fromCodePoint(code)).join("") };
}

/** The value of each name, or why it has none. */
export function valuesOf(
  input: Input,
  names: readonly string[],
): Map<string, Value | Inexpressible> {
  const lines = names.map((name, i) => `static __typeof__(${name}) ${PREFIX}${i} = ${name};`);
  const first = probe(input, lines, ([variable], i) => variable && firstLook(names[i], variable));
  const pending = first.filter((look) => look !== undefined && "expressions" in look);
  const second = probe(
    input,
    pending.map(({ expressions }, i) =>
      expressions.map((expression, j) =>
        `unsigned long long ${PREFIX}${i}_${j} = (unsigned long long)${expression};`
      ).join(" ")
    ),
    (variables, i) => secondLook(pending[i], variables.map(evaluate)),
  );
  return new Map(names.map((name, i) => {
    const look = first[i];
    const value = look !== undefined && "expressions" in look ? second.shift() : look;
    return [name, value ?? new Inexpressible(NOT_CONSTANT)];
  }));
}
