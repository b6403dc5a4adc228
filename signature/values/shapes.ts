// The outer shape of struct, union and array values, apart from what they hold.

import type { AggregateType, ArrayType, Member } from "../types.ts";
import { typedArrayLength, typedArrayName } from "./buffers.ts";
import { expected, isArray, refuse } from "./refusal.ts";

export type Fields = Record<string | number, unknown>;

export function isRecord(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && isArray(value) === false;
}

export function isNamed(type: AggregateType): boolean {
  return type.members[0].name !== null;
}

/** A member's step in a path. */
export function stepTo({ name }: Member, index: number): string {
  return name === null ? `[${index}]` : `.${name}`;
}

/** Names such as `constructor`, which every object inherits and so must have for itself. */
export function isInherited(name: string): boolean {
  return name in Object.prototype;
}

export function memberOf(value: Fields, name: string): unknown {
  return isInherited(name) && !Object.hasOwn(value, name) ? undefined : value[name];
}

export function setMember(object: Fields, name: string, value: unknown): void {
  if (name !== "__proto__") object[name] = value;
  else {
    const descriptor = { value, writable: true, enumerable: true, configurable: true };
    Object.defineProperty(object, name, descriptor);
  }
}

export function checkStruct(type: AggregateType, value: unknown): Fields {
  if (isNamed(type)) return isRecord(value) ? value : expected(TypeError, type, "an object", value);
  const wanted = `an array of ${type.members.length}`;
  if (!isArray(value)) expected(TypeError, type, wanted, value);
  const { length } = value as unknown[];
  if (length === type.members.length) return value as Fields;
  refuse(TypeError, type, `must be ${wanted}, got ${lengthText(length)}`);
}

export function checkArray(type: ArrayType, value: unknown): Fields {
  const isTyped = typedArrayName(value) !== undefined;
  if (!isTyped && !isArray(value)) expected(TypeError, type, `an array of ${type.length}`, value);
  const length = isTyped ? typedArrayLength(value) : (value as unknown[]).length;
  if (length === type.length) return value as Fields;
  refuse(RangeError, type, `must be an array of ${type.length}, got ${lengthText(length)}`);
}

function lengthText(length: unknown): string {
  // A proxy's length may be anything.
  return typeof length === "number" ? `one of ${length}` : "one with no length";
}

/** The index of the one member that a union is given. */
export function chosenMember(type: AggregateType, value: unknown): number {
  const wanted = "an object with exactly one of its members";
  if (!isRecord(value)) expected(TypeError, type, wanted, value);
  const keys = Object.keys(value);
  const index = type.members.findIndex(({ name }, i) => (name ?? String(i)) === keys[0]);
  if (keys.length === 1 && index >= 0) return index;
  const got = keys.length === 0 ? "none" : keys.slice(0, 8).map((key) => JSON.stringify(key));
  refuse(TypeError, type, `must be ${wanted}, got ${[got].flat().join(", ")}`);
}
