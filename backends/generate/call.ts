// Generates what `interpret` does, for one function.

import { isAggregate, isScalar } from "../../signature/types.ts";
import { actionOf, argumentSite, type Binding, checkOpen } from "../calls/binding.ts";
import { interpret } from "../calls/interpret.ts";
import { CALLING, settle } from "../calls/status.ts";
import { SCRATCH_END, STATUS, words } from "../native/frame.ts";
import { rewind, scratch } from "../native/scratch.ts";
import { Code, parameterNames } from "./compile.ts";
import { frameRoad } from "./frame_road.ts";
import { Lending } from "./lending.ts";
import { isPlain } from "./places.ts";
import { registerRoad } from "./register_road.ts";
import { Taking } from "./take.ts";

export type Runner = (...args: unknown[]) => unknown;

/** The function must be given the right number of arguments. */
export function compileCall(binding: Binding): Runner {
  const { signature, numbers } = binding;
  const { parameters, result } = signature;
  const action = actionOf(binding);
  const names = parameterNames(parameters.length);
  const road = registerRoad(binding) ?? frameRoad(binding);
  const code = new Code();
  const lending = new Lending(code, numbers, road.pointers);
  const status = `${code.constant(words)}[${STATUS}]`;
  const stack = code.constant(scratch);

  const taking = new Taking(code, lending);
  const args = parameters.map((type, i) => taking.parts(type, names[i], argumentSite(action, i)));
  if (parameters.some(isAggregate)) lending.verify(action);
  for (const callee of binding.release ? [binding, binding.release] : [binding]) {
    const check = code.constant(() => checkOpen(callee));
    code.add(`if (${code.constant(callee.owner)}.open !== true) ${check}();`);
  }
  const call = road.send(code, args, lending);
  code.add(`${status} = ${CALLING};`);
  const value = code.local(road.receive(code, code.local(call)));

  const end = `if (${status} > ${CALLING}) ${
    code.constant(settle)
  }(${lending.lent}); ${status} = 0;`;
  const usesScratch = !parameters.every(isPlain) || lending.reserved > 0;
  const mayThrowLate = result.kind !== "void" &&
    (numbers || result.kind === "string" || !isScalar(result));
  if (usesScratch) {
    const start = [`var mark = ${stack}.top;`];
    if (lending.reserved > 0) {
      const slowly = code.constant((...given: unknown[]) => interpret(binding, given));
      start.push(
        `if (mark > ${SCRATCH_END - lending.reserved}) return ${slowly}(${names});`,
        `${stack}.top = mark + ${lending.reserved};`,
      );
    }
    const giveBack = `if (${stack}.held >= mark) ${
      code.constant(rewind)
    }(mark); ${stack}.top = mark;`;
    code.wrap(`${start.join("\n")} try {`, `} finally { ${giveBack} ${end} }`);
  } else if (mayThrowLate) code.wrap("try {", `} finally { ${end} }`);
  else code.add(end);
  code.add(`return ${value};`);
  return code.finish("callC", names);
}
