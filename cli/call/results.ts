// C values as text. JSON.stringify would refuse a bigint, and lose NaN, the infinities and -0.

import { type CType, isAddress, isAggregate, type VoidType } from "../../signature/types.ts";
import type { Fields } from "../../signature/values/shapes.ts";

/** As a person reads it: a string bare, a pointer in hex, an aggregate as JSON. */
export function plainText(type: CType | VoidType, value: unknown): string {
  if (isAggregate(type)) return jsonText(type, value);
  if (isAddress(type) && typeof value === "bigint") return `0x${value.toString(16)}`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** Pointers and numbers that are not finite are strings; integers have all their digits. */
export function jsonText(type: CType | VoidType, value: unknown): string {
  if (value === null || value === undefined) return "null";
  if (type.kind === "array") {
    const elements = Array.from(value as ArrayLike<unknown>);
    return `[${elements.map((element) => jsonText(type.element, element))}]`;
  }
  if (isAggregate(type)) {
    const isList = Array.isArray(value);
    const members = type.members.map(({ name, type: inner }, i) => {
      const text = jsonText(inner, (value as Fields)[name ?? i]);
      return isList ? text : `"${name ?? i}":${text}`;
    });
    return isList ? `[${members}]` : `{${members}}`;
  }
  const isBare = type.kind === "bool" || type.kind === "integer" || Number.isFinite(value);
  return isBare ? plainText(type, value) : JSON.stringify(plainText(type, value));
}
