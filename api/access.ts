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
