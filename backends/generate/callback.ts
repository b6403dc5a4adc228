// Generates what `interpretCallback` does, for one signature.

import { isScalar, type Signature } from "../../signature/types.ts";
import { argumentSite, planOf, resultSite } from "../calls/binding.ts";
import { inArguments, inResults } from "../calls/passing.ts";
import { frame, IMAGE } from "../native/frame.ts";
import {
  arrivingType,
  callbackAction,
  type UserFunction,
  writeResult,
} from "../threads/respond.ts";
import { Code } from "./compile.ts";
import { contiguous, inImage, isPlain } from "./places.ts";
import { readPassed } from "./read.ts";
import { store, widened } from "./store.ts";
import { Taking } from "./take.ts";

export function compileCallback(
  signature: Signature,
  numbers: boolean,
): (fn: UserFunction) => void {
  const code = new Code();
  const plan = planOf(signature);
  const action = callbackAction(signature);
  const args = plan.parameters.map((passing, i) =>
    readPassed(
      code,
      arrivingType(signature, i),
      passing,
      inArguments,
      numbers,
      argumentSite(action, i),
    )
  );
  const value = code.local(`fn(${args})`);
  const { result } = signature;
  if (result.kind !== "void" && isPlain(result)) {
    const view = code.constant(frame);
    const home = plan.result.indirect
      ? contiguous(view, IMAGE.stack, result.size)
      : inImage(view, plan.result, inResults);
    const parts = new Taking(code).parts(result, value, resultSite(action));
    store(code, isScalar(result) ? [widened(parts[0], home)] : parts, home);
  } else if (result.kind !== "void") {
    code.add(`${code.constant(writeResult)}(${code.constant(signature)}, ${value});`);
  }
  return code.finish("calledByC", ["fn"]);
}
