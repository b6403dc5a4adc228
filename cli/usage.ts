// A command line that is wrong in its form, whatever it was meant to do.

/** Ends the command with status 2. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** Checks that there is exactly one operand for each name, or at least one if `more` may follow. */
export function checkOperands(
  command: string,
  operands: readonly string[],
  names: readonly string[],
  more = false,
): void {
  if (operands.length < names.length) {
    throw new UsageError(`Cannot run "${command}": ${names[operands.length]} is missing`);
  }
  if (more || operands.length === names.length) return;
  const extra = JSON.stringify(operands[names.length]);
  throw new UsageError(`Cannot run "${command}": the argument ${extra} is one too many`);
}
