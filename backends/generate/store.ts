// Generates the stores of parts that have been taken and checked.

import { isAddress, isScalar, type ScalarType } from "../../signature/types.ts";
import { accessorOf } from "../../signature/values/decode.ts";
import { bytes } from "../native/frame.ts";
import { type Code, plus } from "./compile.ts";
import { type Home, placesOf } from "./places.ts";
import type { Part } from "./take.ts";

type Offset = string | number;

function storeScalar({ type, source: value, form }: Part, view: string, at: Offset): string {
  const set = (accessor: string, source: string, to = at): string =>
    `${view}.set${accessor}(${to}, ${source}, true);`;
  if (type.kind === "float") return set(accessorOf(type), value);
  // JavaScriptCore gives up on a store that is once given a double.
  const low = set(`Int${Math.min(type.size, 4) * 8}`, `${value} | 0`);
  const halves = (high: string): string => low + set("Int32", high, plus(at, 4));
  if (type.size < 8) return low;
  if (form === "int32" || form === "uint31") return halves(`${value} >> 31`);
  if (form === "pin") return set("BigUint64", `${value}.address`);
  if (form === "bigint" || isAddress(type)) return set("BigUint64", value);
  const high = halves(`Math.floor(${value} / 4294967296) | 0`);
  return `if (typeof ${value} === "bigint") ${set("BigUint64", value)} else { ${high} }`;
}

/** Parts that the interpreter wrote are on the scratch stack, in the same buffer as their home. */
function copyPart(code: Code, { type, offset, source }: Part, home: Home): void {
  for (const span of home.spans) {
    const start = Math.max(offset, span.offset);
    const end = Math.min(offset + type.size, span.offset + span.size);
    if (start >= end) continue;
    const from = `${plus(source, start - offset)}, ${plus(source, end - offset)}`;
    code.add(`${code.constant(bytes)}.copyWithin(${plus(span.at, start - span.offset)}, ${from});`);
  }
}

/** Padding would otherwise hold what the last call left there. */
function zeroGaps(code: Code, parts: readonly Part[], home: Home): void {
  const size = Math.max(...home.spans.map((span) => span.offset + span.size));
  let at = 0;
  for (const { offset, type } of [...parts, { offset: size, type: { size: 0 } }]) {
    while (at < offset) {
      const step = at % 4 === 0 && offset - at >= 4 ? 4 : 1;
      code.add(...placesOf(home, at).map((to) => `${home.view}.setInt${step * 8}(${to}, 0);`));
      at += step;
    }
    at = offset + type.size;
  }
}

const INT: ScalarType = { kind: "integer", code: "i", size: 4, align: 4, signed: true };

/** Stores one value's parts, and zeroes the rest of its home. */
export function store(code: Code, parts: readonly Part[], home: Home): void {
  zeroGaps(code, parts, home);
  for (const part of parts) {
    const { type, offset } = part;
    if (!isScalar(type)) copyPart(code, part, home);
    else code.add(...placesOf(home, offset).map((at) => storeScalar(part, home.view, at)));
  }
}

/** A small integer that has a slot to itself is extended, as code built by clang relies on. */
export function widened(part: Part, { spans }: Home): Part {
  return part.type.size < 4 && spans[0].size === 8 ? { ...part, type: INT } : part;
}
