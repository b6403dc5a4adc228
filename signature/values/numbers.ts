// Checks of numbers. Each gives the value in a form that a DataView stores exactly.

import type { BoolType, FloatType, IntegerType } from "../types.ts";
import { expected, refuse } from "./refusal.ts";

const RANGES: Readonly<Record<number, readonly [bigint | number, bigint | number][]>> = {
  1: [[0, 0xff], [-0x80, 0x7f]],
  2: [[0, 0xffff], [-0x8000, 0x7fff]],
  4: [[0, 0xffffffff], [-0x80000000, 0x7fffffff]],
  8: [[0n, 2n ** 64n - 1n], [-(2n ** 63n), 2n ** 63n - 1n]],
};

export function rangeOf(type: IntegerType): readonly [bigint | number, bigint | number] {
  return RANGES[type.size][type.signed ? 1 : 0];
}

/** A bigint comes back only for a 64-bit type. */
export function checkInteger(type: IntegerType, value: unknown): number | bigint {
  if (typeof value !== "number" && typeof value !== "bigint") {
    if (type.size > 1) expected(TypeError, type, "an integer", value);
    if (typeof value === "string" && value.length === 1 && value < "\x80") {
      return value.charCodeAt(0);
    }
    expected(TypeError, type, "an integer or one ASCII character", value);
  }
  if (typeof value === "number" && !Number.isInteger(value)) {
    expected(RangeError, type, "an integer", value);
  }
  const range = rangeOf(type);
  if (value < range[0] || value > range[1]) {
    expected(RangeError, type, `from ${range[0]} to ${range[1]}`, value);
  }
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    expected(RangeError, type, "a safe integer or a bigint", value);
  }
  return type.size === 8 ? value : Number(value);
}

export function checkFloat(type: FloatType, value: unknown): number {
  if (typeof value !== "number") expected(TypeError, type, "a number", value);
  if (type.size === 4 && Number.isFinite(value) && !Number.isFinite(Math.fround(value))) {
    expected(RangeError, type, "within the range of a float", value);
  }
  return value;
}

export function checkBool(type: BoolType, value: unknown): 0 | 1 {
  if (value === true || value === 1) return 1;
  if (value === false || value === 0) return 0;
  expected(typeof value === "number" ? RangeError : TypeError, type, "a boolean, 0 or 1", value);
}

export function checkSafe(type: IntegerType, value: bigint): number {
  const number = Number(value);
  if (Number.isSafeInteger(number)) return number;
  refuse(RangeError, type, `is ${value}, which is not a safe integer; leave out int64: "number"`);
}
