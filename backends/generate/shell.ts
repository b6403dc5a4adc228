// The function that the user holds. It stays the same while what it runs goes from cold to hot.

import { type Binding, checkCount } from "../calls/binding.ts";
import { interpret } from "../calls/interpret.ts";
import { canCompile, evaluateShared } from "../evaluate.ts";
import { compileCall, type Runner } from "./call.ts";
import { HOT_AFTER, parameterNames } from "./compile.ts";

/** Runs one function: by the interpreter at first, and by generated code once it is hot. */
export class Tier {
  /** Set once, before the first call. */
  binding!: Binding;
  #calls = 0;

  /** Must be given the right number of arguments. */
  run(...args: unknown[]): unknown {
    // Shadowing the method, unlike changing a field, leaves the JIT a constant that it can inline.
    if (++this.#calls === HOT_AFTER && canCompile()) this.run = compileCall(this.binding, args);
    return interpret(this.binding, args);
  }

  checkCount(count: number): void {
    checkCount(this.binding, count);
  }
}

const BATCH = 8;
const TIERS = parameterNames(BATCH).map((name) => `t${name}`);

/** Shells that have no function yet, each beside its tier. */
interface Stock {
  readonly source: string;
  tiers: Tier[];
  shells: Runner[];
}

/** By arity. */
const stocks: Stock[] = [];

/**
 * JavaScriptCore inlines a shell's target only if the shell was evaluated for itself, and not just
 * closed over another tier. Evaluating several at once makes that cheap.
 */
function stockFor(arity: number): Stock {
  const names = parameterNames(arity);
  const shells = TIERS.map((tier) =>
    `function (${names}) { return arguments.length === ${arity} ? ` +
    `${tier}.run(${names}) : ${tier}.checkCount(arguments.length); }`
  );
  return { source: `function (${TIERS}) { return [${shells}]; }`, tiers: [], shells: [] };
}

export function shellFor(binding: Binding): Runner {
  if (!canCompile()) return (...args) => interpret(binding, args);
  const arity = binding.signature.parameters.length;
  const stock = stocks[arity] ??= stockFor(arity);
  if (stock.shells.length === 0) {
    stock.tiers = TIERS.map(() => new Tier());
    stock.shells = evaluateShared<(...tiers: Tier[]) => Runner[]>(stock.source)(...stock.tiers);
  }
  stock.tiers.pop()!.binding = binding;
  return stock.shells.pop()!;
}
