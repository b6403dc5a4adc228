// The function that the user holds. It stays the same while what it runs goes from cold to hot.

import { type Binding, checkCount } from "../calls/binding.ts";
import { interpret } from "../calls/interpret.ts";
import { canCompile, evaluateShared } from "../evaluate.ts";
import { host } from "../hosts/current.ts";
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

/** The source of a function that makes `count` shells, given as many tiers. */
function sourceOf(arity: number, count: number): string {
  const names = parameterNames(arity);
  const tiers = parameterNames(count).map((name) => `t${name}`);
  const shells = tiers.map((tier) =>
    `function (${names}) { return arguments.length === ${arity} ? ` +
    `${tier}.run(${names}) : ${tier}.checkCount(arguments.length); }`
  );
  return `function (${tiers}) { return [${shells}]; }`;
}

type Maker = (...tiers: Tier[]) => Runner[];
type Supply = (binding: Binding) => Runner;

/** V8 sees through a closure to its tier, so one piece of code serves all. */
function sharedShells(arity: number): Supply {
  const make = evaluateShared<Maker>(sourceOf(arity, 1));
  return (binding) => {
    const tier = new Tier();
    tier.binding = binding;
    return make(tier)[0];
  };
}

const BATCH = 8;

/** JavaScriptCore does only if the shell was evaluated for itself. Several at once cost less. */
function separateShells(arity: number): Supply {
  const source = sourceOf(arity, BATCH);
  let tiers: Tier[] = [];
  let shells: Runner[] = [];
  return (binding) => {
    if (shells.length === 0) {
      tiers = Array.from({ length: BATCH }, () => new Tier());
      shells = evaluateShared<Maker>(source)(...tiers);
    }
    tiers.pop()!.binding = binding;
    return shells.pop()!;
  };
}

/** By arity. */
const supplies: Supply[] = [];

export function shellFor(binding: Binding): Runner {
  if (!canCompile()) return (...args) => interpret(binding, args);
  const arity = binding.signature.parameters.length;
  supplies[arity] ??= host().engine === "v8" ? sharedShells(arity) : separateShells(arity);
  return supplies[arity](binding);
}
