// The road that takes anything: the arguments are stored in the frame's image, and the helper
// makes the call from there. It has read them by the time the target runs, so calls can nest.

import { isPromoted, type Passing } from "../../signature/abi/plan.ts";
import { isScalar } from "../../signature/types.ts";
import { actionOf, type Binding, planOf, resultSite } from "../calls/binding.ts";
import { entryOf, readAndRelease } from "../calls/interpret.ts";
import { DOUBLE, inArguments, inResults, registersUsed } from "../calls/passing.ts";
import { platform } from "../hosts/current.ts";
import { frame, IMAGE } from "../native/frame.ts";
import { frameAddress } from "../native/helper.ts";
import { placeAt } from "../native/scratch.ts";
import type { Code } from "./compile.ts";
import type { Lending } from "./lending.ts";
import { contiguous, type Home, inImage } from "./places.ts";
import { Reading, readPassed } from "./read.ts";
import type { Road } from "./road.ts";
import { store, widened } from "./store.ts";
import type { Part } from "./take.ts";

/** Takes scratch for a value that goes by pointer, and stores the pointer. */
function pointTo(code: Code, size: number, { moves }: Passing, lending: Lending): Home {
  const view = code.constant(frame);
  const offset = lending.reserve(size);
  const address = `${code.constant(placeAt)}(${offset}).address`;
  code.add(`${view}.setBigUint64(${inArguments(moves[0])}, ${address}, true);`);
  return contiguous(view, offset, size);
}

/** `lending` is needed if anything goes by pointer. */
export function frameRoad(binding: Binding, lending?: Lending): Road {
  const { signature, throughDyncall, errno, numbers } = binding;
  const { result } = signature;
  const plan = planOf(signature);
  let resultHome: Home | undefined;

  function storeArgument(code: Code, parts: readonly Part[], i: number): void {
    const type = signature.parameters[i];
    const passing = plan.parameters[i];
    if (passing.indirect) return store(code, parts, pointTo(code, type.size, passing, lending!));
    const home = inImage(code.constant(frame), passing, inArguments);
    if (!isScalar(type)) return store(code, parts, home);
    const promoted = { type: DOUBLE, offset: 0, source: `Math.fround(${parts[0].source})` };
    store(code, [isPromoted(signature, i) ? promoted : widened(parts[0], home)], home);
  }

  function readValue(code: Code): string {
    const site = resultSite(actionOf(binding));
    if (result.kind === "void") return "undefined";
    if (resultHome !== undefined) {
      return new Reading(code, resultHome, numbers).value(result, 0, site);
    }
    return readPassed(code, result, plan.result, inResults, numbers, site);
  }

  return {
    send(code, args) {
      const view = code.constant(frame);
      args.forEach((parts, i) => storeArgument(code, parts, i));
      if (plan.result.indirect) resultHome = pointTo(code, result.size, plan.result, lending!);
      code.add(`${view}.setInt32(${IMAGE.stackSize}, ${plan.stackSize}, true);`);
      if (throughDyncall) {
        code.add(`${view}.setInt32(${IMAGE.registersUsed}, ${registersUsed(plan)}, true);`);
      }
      const { call, rest } = entryOf(binding);
      return `${code.constant(call)}(${[frameAddress(), ...rest]})`;
    },
    receive(code) {
      const view = code.constant(frame);
      if (binding.release) {
        const image = { view: frame, offset: 0, address: frameAddress() };
        return `${code.constant(() => readAndRelease(binding, image))}()`;
      }
      if (!errno) return readValue(code);
      const lastError = `, lastError: ${view}.getUint32(${IMAGE.lastError}, true)`;
      const errors = `errno: ${view}.getInt32(${IMAGE.errno}, true)`;
      return `{ value: ${readValue(code)}, ${errors}${platform.os === "win32" ? lastError : ""} }`;
    },
  };
}
