// Generates what `interpret` does, for one function.

import { isAggregate, isScalar } from "../../signature/types.ts";
import { actionOf, argumentSite, type Binding, checkOpen, planOf } from "../calls/binding.ts";
import { interpret } from "../calls/interpret.ts";
import { CALLING, settle } from "../calls/status.ts";
import { SCRATCH_END, STATUS, words } from "../native/frame.ts";
import { rewind, scratch } from "../native/scratch.ts";
import { Code, HOT_AFTER, parameterNames } from "./compile.ts";
import { frameRoad } from "./frame_road.ts";
import { Guessing } from "./guess.ts";
import { Lending } from "./lending.ts";
import { isPlain } from "./places.ts";
import { registerRoad } from "./register_road.ts";
import { Taking } from "./take.ts";

export type Runner = (...args: unknown[]) => unknown;

/** Index 0 takes less bytecode than the status's own. */
const status = words.subarray(STATUS, STATUS + 1);

function begin(code: Code): void {
  code.add(`${code.constant(status)}[0] = ${CALLING};`);
}

/** The source of the end of a call, which keeps the variables `lent` alive until then. */
function end(code: Code, lent: readonly string[]): string {
  const now = `${code.constant(status)}[0]`;
  return `if (${now} > ${CALLING}) ${code.constant(settle)}(${lent}); ${now} = 0;`;
}

function mayThrowOnReading({ signature: { result }, numbers }: Binding): boolean {
  return result.kind !== "void" &&
    (numbers || result.kind === "string" || !(isScalar(result) || isPlain(result)));
}

function calleesOf(binding: Binding): Binding[] {
  return binding.release ? [binding, binding.release] : [binding];
}

/** Takes any arguments. */
function compileGeneral(binding: Binding): Runner {
  const { parameters } = binding.signature;
  const action = actionOf(binding);
  const names = parameterNames(parameters.length);
  const code = new Code();
  const lending = new Lending(code, binding.numbers, parameters.some(isAggregate));
  const road = frameRoad(binding, lending);

  const taking = new Taking(code, lending);
  const args = parameters.map((type, i) => taking.parts(type, names[i], argumentSite(action, i)));
  lending.verify(action);
  for (const callee of calleesOf(binding)) {
    const check = code.constant(() => checkOpen(callee));
    code.add(`if (${code.constant(callee.owner)}.open !== true) ${check}();`);
  }
  const call = road.send(code, args);
  begin(code);
  const value = code.local(road.receive(code, code.local(call)));

  const ending = end(code, lending.lent);
  if (!parameters.every(isPlain) || lending.reserved > 0) {
    const stack = code.constant(scratch);
    const start = [`var mark = ${stack}.top;`];
    if (lending.reserved > 0) {
      const slowly = code.constant((...given: unknown[]) => interpret(binding, given));
      start.push(
        `if (mark > ${SCRATCH_END - lending.reserved}) return ${slowly}(${names});`,
        `${stack}.top = mark + ${lending.reserved};`,
      );
    }
    const release = `if (${stack}.held >= mark) ${code.constant(rewind)}(mark);`;
    code.wrap(
      `${start.join("\n")} try {`,
      `} finally { ${release} ${stack}.top = mark; ${ending} }`,
    );
  } else if (mayThrowOnReading(binding)) code.wrap("try {", `} finally { ${ending} }`);
  else code.add(ending);
  code.add(`return ${value};`);
  return code.finish("callC", names);
}

/** Where calls go that a guess was wrong about. */
class Misses {
  readonly #binding: Binding;
  #count = 0;

  constructor(binding: Binding) {
    this.#binding = binding;
  }

  run(...args: unknown[]): unknown {
    if (++this.#count === HOT_AFTER) this.run = compileGeneral(this.#binding);
    return interpret(this.#binding, args);
  }
}

/**
 * Takes only scalars of the kinds in `sample`, which makes it small enough to be inlined. Testing a
 * scalar runs no code of the user's, so other arguments can simply be handed on.
 */
function compileGuessed(binding: Binding, sample: readonly unknown[]): Runner | undefined {
  const { signature } = binding;
  if (!signature.parameters.every(isScalar) || planOf(signature).result.indirect) return undefined;
  const names = parameterNames(sample.length);
  const code = new Code();
  const guessing = new Guessing(code, "break guess;");
  const parts = signature.parameters.map((type, i) => guessing.part(type, names[i], sample[i]));
  if (!parts.every((part) => part !== undefined)) return undefined;
  for (const { owner } of calleesOf(binding)) {
    guessing.require(`${code.constant(owner)}.open === true`);
  }
  const road = registerRoad(binding, parts) ?? frameRoad(binding);
  const call = road.send(code, parts.map((part) => [part]));
  begin(code);
  const returned = code.local(call);

  const top = guessing.usesScratch ? `${code.constant(scratch)}.top` : undefined;
  const giveBack = top ? `${top} = mark;` : "";
  const ending = giveBack + end(code, guessing.lent);
  const isGuarded = mayThrowOnReading(binding);
  if (isGuarded) code.add("try {");
  const value = code.local(road.receive(code, returned));
  code.add(isGuarded ? `} finally { ${ending} }` : ending, `return ${value};`);
  const miss = `return ${code.constant(new Misses(binding))}.run(${names});`;
  code.wrap(`${top ? `var mark = ${top};` : ""} guess: {`, `} ${giveBack} ${miss}`);
  return code.finish("callC", names);
}

/** `sample` is the arguments of one call. The function must be given as many. */
export function compileCall(binding: Binding, sample: readonly unknown[]): Runner {
  return compileGuessed(binding, sample) ?? compileGeneral(binding);
}
