import type { Code } from "./compile.ts";
import type { Lending } from "./lending.ts";
import type { Part } from "./take.ts";

/** A way for checked arguments to reach C, and for the result to come back. */
export interface Road {
  /** The field of a pin that it passes. */
  readonly pointers: "address" | "word";
  /** Writes what comes before the call, and gives the source of the call itself. */
  send(code: Code, args: readonly (readonly Part[])[], lending: Lending): string;
  /** Writes what comes after, given the variable with the call's value, and gives the result. */
  receive(code: Code, returned: string): string;
}
