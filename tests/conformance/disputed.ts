// Two rare shapes that gcc and clang pass differently on System V x86-64, so that no caller can
// agree with both. The library follows the psABI, and the generator leaves them out.

import { scalarSize } from "./types.ts";

const roundUp = (size, align) => Math.ceil(size / align) * align;

/** `widest` is the largest scalar inside. A long counts as 8 bytes, as it is on that ABI. */
function measure(type) {
  if (type.kind === "text") return { size: type.length, align: 1, widest: 1 };
  if (type.kind === "scalar") {
    const size = scalarSize(type.code, 8);
    return { size, align: size, widest: size };
  }
  if (type.kind === "array") {
    const element = measure(type.element);
    return { ...element, size: element.size * type.length };
  }
  let [size, align, widest] = [0, 1, 1];
  for (const member of type.members.map(measure)) {
    const packed = Math.min(member.align, type.pack ?? 8);
    size = Math.max(size, (type.kind === "union" ? 0 : roundUp(size, packed)) + member.size);
    align = Math.max(align, packed);
    widest = Math.max(widest, member.widest);
  }
  return { size: roundUp(size, align), align, widest };
}

function holds(type, matches) {
  const inside = type.kind === "array" ? [type.element] : type.members ?? [];
  return matches(type) || inside.some((inner) => holds(inner, matches));
}

/** As `{#1{ic}[2]}`. Its misaligned int makes it class MEMORY; gcc looks at element 0 alone. */
function driftsOutOfAlignment(type) {
  if (type.kind !== "array" || type.length === 1) return false;
  const { size, widest } = measure(type.element);
  return size % widest !== 0;
}

function isFloatBesidePadding(type) {
  return type.kind === "struct" && measure(type).align === 8 && type.members.length === 2 &&
    type.members.some((m) => measure(m).size === 4 && holds(m, ({ code }) => code === "f"));
}

/** As `<{fd}d>`. Clang moves only the float of the first eightbyte, and loses half the double. */
function overlapsPadding(type) {
  return type.kind === "union" && holds(type, isFloatBesidePadding);
}

export function isDisputed(type) {
  return measure(type).size <= 16 &&
    (holds(type, driftsOutOfAlignment) || holds(type, overlapsPadding));
}
