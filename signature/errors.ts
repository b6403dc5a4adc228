/** How much of a long signature is shown on each side of the fault. */
const CONTEXT = 36;

function pointAt(text: string, position: number): string {
  const start = Math.max(0, position - CONTEXT);
  const end = position + CONTEXT;
  const before = (start > 0 ? "..." : "") + text.slice(start, position);
  const after = text.slice(position, end) + (end < text.length ? "..." : "");
  // Line breaks and tabs would move the caret.
  const line = (before + after).replace(/\p{Cc}/gu, " ");
  return `  ${line}\n  ${" ".repeat(before.length)}^`;
}

/**
 * A signature or type string that is malformed or over a limit.
 *
 * @example
 * ```ts
 * import { parseSignature, SignatureError } from "dyncall-ts";
 *
 * try {
 *   parseSignature("ix)v");
 * } catch (error) {
 *   if (error instanceof SignatureError) console.log(error.position); // 1
 * }
 * ```
 */
export class SignatureError extends Error {
  override name = "SignatureError";
  /** The index in the text where the fault is. */
  readonly position: number;

  constructor(reason: string, text: string, position: number, subject = "signature") {
    super(`Cannot parse ${subject}: ${reason}\n${pointAt(text, position)}`);
    this.position = position;
  }
}

/**
 * A library was used after `free`, or a callback after `close`.
 *
 * @example
 * ```ts
 * import { ClosedError, free, load } from "dyncall-ts";
 *
 * const libm = load("m");
 * const sqrt = libm.bind("sqrt", "d)d");
 * free(libm);
 * try {
 *   sqrt(2);
 * } catch (error) {
 *   console.log(error instanceof ClosedError); // true
 * }
 * ```
 */
export class ClosedError extends Error {
  override name = "ClosedError";
}
