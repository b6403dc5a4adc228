// Sizes, alignments and offsets, as a C compiler lays them out.

import { type AggregateType, type ArrayType, type CType, isAggregate } from "./types.ts";
import type { Member, ScalarType, StringType, TextType } from "./types.ts";

export function alignUp(size: number, alignment: number): number {
  return Math.ceil(size / alignment) * alignment;
}

export function arrayOf(element: CType, length: number): ArrayType {
  const size = element.size * length;
  return Object.freeze({ kind: "array", element, length, size, align: element.align });
}

export function textOf(string: StringType, length: number): TextType {
  const { unit } = string;
  return Object.freeze({ kind: "text", string, length, size: unit * length, align: unit });
}

export function aggregateOf(
  kind: AggregateType["kind"],
  fields: readonly Omit<Member, "offset">[],
  pack: number | null,
): AggregateType {
  let end = 0;
  let align = 1;
  const members = fields.map(({ name, type }) => {
    const memberAlign = Math.min(type.align, pack ?? type.align);
    const offset = kind === "union" ? 0 : alignUp(end, memberAlign);
    end = Math.max(end, offset + type.size);
    align = Math.max(align, memberAlign);
    return Object.freeze({ name, type, offset });
  });
  const size = alignUp(end, align);
  return Object.freeze({ kind, members: Object.freeze(members), pack, size, align });
}

/** A part of a type that has no parts of its own. */
export interface Leaf {
  readonly type: ScalarType | TextType;
  readonly offset: number;
}

/** Every leaf of a type, array elements one by one: for small types only. */
export function leavesOf(type: CType, offset = 0, leaves: Leaf[] = []): Leaf[] {
  if (isAggregate(type)) {
    for (const member of type.members) leavesOf(member.type, offset + member.offset, leaves);
  } else if (type.kind === "array") {
    for (let i = 0; i < type.length; i++) {
      leavesOf(type.element, offset + i * type.element.size, leaves);
    }
  } else {
    leaves.push({ type, offset });
  }
  return leaves;
}
