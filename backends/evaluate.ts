// Code generation, where the runtime allows it.

let allowed: boolean | undefined;
let serial = 0;

/** False where the runtime forbids code generation; the interpreters then do everything. */
export function canCompile(): boolean {
  try {
    return allowed ??= new Function("return true")();
  } catch (error) {
    // A full stack says nothing of what is allowed.
    if (!(error instanceof RangeError)) allowed = false;
    return false;
  }
}

/** Evaluates an expression in which each value has a name, and is a constant to the JIT. */
export function evaluate<T>(
  expression: string,
  names: ReadonlyMap<unknown, string> = new Map(),
): T {
  // Engines give equal sources one profile, and one function's profile must not spoil another's.
  const source = `"use strict"; return ${expression}; // ${serial++}`;
  return new Function(...names.values(), source)(...names.keys());
}
