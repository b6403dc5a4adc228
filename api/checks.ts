// Checks of the arguments that the API's own functions take.

import { isPointer } from "../signature/values/pointers.ts";
import { describe } from "../signature/values/refusal.ts";
import { isRecord } from "../signature/values/shapes.ts";

export function mustBe(
  action: string,
  subject: string,
  wanted: string,
  value: unknown,
  errorClass: ErrorConstructor = TypeError,
): never {
  throw new errorClass(`Cannot ${action}: ${subject} must be ${wanted}, got ${describe(value)}`);
}

export function checkString(action: string, subject: string, value: unknown): string {
  return typeof value === "string" ? value : mustBe(action, subject, "a string", value);
}

/** A string that C can be given whole. */
export function checkName(action: string, subject: string, value: unknown): string {
  const name = checkString(action, subject, value);
  if (name !== "" && !name.includes("\0") && name.isWellFormed()) return name;
  mustBe(action, subject, "text that is not empty, with no NUL or lone surrogate", name);
}

export function checkAddress(action: string, subject: string, value: unknown): bigint {
  if (value === null || value === 0n) throw new TypeError(`Cannot ${action}: ${subject} is null`);
  if (isPointer(value)) return value;
  if (typeof value === "bigint") mustBe(action, subject, "from 0 to 2^64-1", value, RangeError);
  mustBe(action, subject, "a pointer (bigint)", value);
}

export function checkSize(action: string, subject: string, value: unknown): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  // Sizes come from C as bigints.
  if (typeof value === "bigint" && value >= 0n && value <= Number.MAX_SAFE_INTEGER) {
    return Number(value);
  }
  const errorClass = typeof value === "number" || typeof value === "bigint"
    ? RangeError
    : TypeError;
  mustBe(action, subject, "an integer from 0 to 2^53-1", value, errorClass);
}

/** What an option accepts, in words and as a test. */
export type Rule = readonly [wanted: string, accepts: (value: unknown) => boolean];

export const ANYTHING: Rule = ["anything", () => true];
export const FLAG: Rule = ["true or false", (value) => typeof value === "boolean"];
export const INT64: Rule = [
  '"bigint" or "number"',
  (value) => value === "bigint" || value === "number",
];

/** A copy of the options that were given. A mistyped one would otherwise be silently ignored. */
export function checkOptions<T extends object>(
  action: string,
  options: T | undefined,
  rules: { readonly [Key in keyof T]-?: Rule },
): T {
  const checked = {} as Record<string, unknown>;
  if (options === undefined) return checked as T;
  if (!isRecord(options)) mustBe(action, "the options", "an object", options);
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, key)) {
      const known = Object.keys(rules).join(", ");
      throw new TypeError(
        `Cannot ${action}: unknown option ${describe(key)}; the options are ${known}`,
      );
    }
    if (value === undefined) continue;
    const [wanted, accepts] = rules[key as keyof T];
    checked[key] = accepts(value) ? value : mustBe(action, `the option "${key}"`, wanted, value);
  }
  return checked as T;
}
