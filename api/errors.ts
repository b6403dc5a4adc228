/** One name that the system's loader was given, and why it refused. */
export interface LoadAttempt {
  readonly file: string;
  readonly reason: string;
}

/**
 * A library could not be loaded.
 *
 * @example
 * ```ts
 * import { load, LoadError } from "dyncall-ts";
 *
 * try {
 *   load("no-such-library");
 * } catch (error) {
 *   if (error instanceof LoadError) console.log(error.attempts); // [{ file, reason }, …]
 * }
 * ```
 */
export class LoadError extends Error {
  override name = "LoadError";
  /** Each thing tried, in order. */
  readonly attempts: readonly LoadAttempt[];

  constructor(message: string, attempts: readonly LoadAttempt[] = []) {
    super(message + attempts.map(({ file, reason }) => `\n  ${file}: ${reason}`).join(""));
    this.attempts = attempts;
  }
}

/**
 * A library does not export a name.
 *
 * @example
 * ```ts
 * import { find, load, SymbolError } from "dyncall-ts";
 *
 * try {
 *   find(load("m"), "no_such_function");
 * } catch (error) {
 *   if (error instanceof SymbolError) console.log(error.symbol); // no_such_function
 * }
 * ```
 */
export class SymbolError extends Error {
  override name = "SymbolError";
  readonly symbol: string;

  constructor(symbol: string, library: string) {
    super(`Cannot find ${JSON.stringify(symbol)}: ${library} does not export it`);
    this.symbol = symbol;
  }
}
