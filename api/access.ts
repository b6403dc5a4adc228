// What Cells and the functions on raw memory share.

import { abi } from "../backends/hosts/current.ts";
import { Access } from "../backends/memory/access.ts";
import type { ValueOptions } from "../signature/infer/values.ts";
import { scalarFor, type StringType } from "../signature/types.ts";
import { BoundedCache } from "./cache.ts";
import { checkOptions, INT64, mustBe } from "./checks.ts";
import { parseType } from "./signatures.ts";

const withBigints = new BoundedCache<Access>();
const withNumbers = new BoundedCache<Access>();

export function accessFor(action: string, type: string, options: ValueOptions | undefined): Access {
  const numbers = options !== undefined &&
    checkOptions(action, options, { int64: INT64 }).int64 === "number";
  const cache = numbers ? withNumbers : withBigints;
  return cache.get(type) ?? cache.add(type, new Access(parseType(type), numbers));
}

/** UTF-8, `wchar_t` or UTF-16. */
export type TextCode = "Z" | "W" | "U";

export function encodingFor(action: string, code: TextCode): StringType {
  const type = scalarFor(code, abi.model);
  return type?.kind === "string" ? type : mustBe(action, "the type", '"Z", "W" or "U"', code);
}

/** No compiler can know that this stays 0. */
const never = new Uint8Array(1);
const sink: unknown[] = [];

/**
 * Does nothing but count as a use, so that a value is not collected before this line.
 *
 * @example
 * ```ts
 * import { cstring, keepAlive, readString } from "dyncall-ts";
 *
 * const text = cstring("hello");
 * readString(text.address + 1n); // "ello"
 * keepAlive(text);
 * ```
 */
export function keepAlive(value: unknown): void {
  if (never[0] !== 0) sink.push(value);
}
