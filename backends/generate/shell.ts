// The function that the user holds. It stays the same while what it runs goes from cold to hot.

import { type Binding, checkCount } from "../calls/binding.ts";
import { interpret } from "../calls/interpret.ts";
import { canCompile, evaluate } from "../evaluate.ts";
import { compileCall, type Runner } from "./call.ts";
import { HOT_AFTER, parameterNames } from "./compile.ts";

/** Runs one function: by the interpreter at first, and by generated code once it is hot. */
export class Tier {
  readonly binding: Binding;
  #calls = 0;

  constructor(binding: Binding) {
    this.binding = binding;
  }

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

type Maker = (tier: Tier) => Runner;

/** By arity. Each function needs source of its own, or it would share its profile with others. */
const stocks: { makers: Maker[]; batch: number }[] = [];

/** Compiling many at once costs little more than compiling one. */
function takeMaker(arity: number): Maker {
  const stock = stocks[arity] ??= { makers: [], batch: 2 };
  if (stock.makers.length === 0) {
    stock.batch = Math.min(stock.batch * 2, 32);
    const names = parameterNames(arity);
    const source = `(t) => function (${names}) { return arguments.length === ${arity} ? ` +
      `t.run(${names}) : t.checkCount(arguments.length); },`;
    stock.makers = evaluate(`[${source.repeat(stock.batch)}]`);
  }
  return stock.makers.pop()!;
}

export function shellFor(binding: Binding): Runner {
  if (!canCompile()) return (...args) => interpret(binding, args);
  return takeMaker(binding.signature.parameters.length)(new Tier(binding));
}
