// The fastest road, for scalars: the runtime's JIT puts the arguments in their registers itself,
// and calls a stub that jumps to the target. The target rides in the first free float register.

import { isPromoted } from "../../signature/abi/plan.ts";
import { type CType, isAddress, isScalar, isWide, type VoidType } from "../../signature/types.ts";
import { type Binding, planOf } from "../calls/binding.ts";
import { abi, host } from "../hosts/current.ts";
import type { NativeType } from "../hosts/host.ts";
import { bindHelper } from "../native/helper.ts";
import type { Code } from "./compile.ts";
import { nullForZero } from "./read.ts";
import type { Road } from "./road.ts";
import type { Part } from "./take.ts";

const MAX_ARGUMENTS = 16;

function resultType(type: CType | VoidType): NativeType {
  if (type.kind === "void") return "void";
  if (type.kind === "float") return type.size === 4 ? "f32" : "f64";
  if (type.size < 8) return "i32";
  return type.kind === "integer" && type.signed ? "i64" : "u64";
}

type Argument = readonly [type: NativeType, source: string];

function argument({ type, source, form }: Part, promoted: boolean): Argument {
  if (type.kind === "float") {
    return promoted ? ["f64", `Math.fround(${source})`] : [resultType(type), source];
  }
  if (type.size < 8) return ["i32", `${source} | 0`];
  const native = resultType(type);
  if (form === "bigint") return [native, source];
  if (host().engine === "jsc") {
    // It passes an address that is a number inline, and a 64-bit integer through a slow call.
    if (form === "pin") return ["pointer", `${source}.word`];
    return [form === "uint31" ? "pointer" : native, `${source} | 0`];
  }
  if (form === "pin") return [native, `${source}.address`];
  // V8's fast calls take only bigints, and it allocates none when it sees them truncated.
  return [native, `BigInt.as${native === "i64" ? "Int" : "Uint"}N(64, BigInt(${source} | 0))`];
}

function isFrameFaster(
  { signature: { result }, numbers }: Binding,
  parts: readonly Part[],
): boolean {
  if (!host().fastRegisters || result.kind === "string") return true;
  const givesBigint = result.size === 8 && result.kind !== "float";
  if (host().engine === "v8") return givesBigint && numbers && result.kind === "integer";
  return givesBigint || parts.filter((part) => part.form === "bigint").length > 1;
}

/** Only the low bits of a small result mean anything. */
function result(code: Code, type: CType | VoidType, returned: string, numbers: boolean): string {
  if (type.kind === "void") return "undefined";
  if (isAddress(type)) return nullForZero(code, returned);
  if (type.kind === "bool") return `(${returned} & 255) !== 0`;
  if (type.kind !== "integer" || type.size === 8) return returned;
  const shift = 32 - type.size * 8;
  const extended = `${returned} << ${shift} ${type.signed ? ">>" : ">>>"} ${shift}`;
  const value = type.signed && shift === 0 ? returned : extended;
  return isWide(type) && !numbers ? `BigInt(${value})` : value;
}

/** The float register for the target, if the runtime would place each argument as the plan does. */
function freeRegister({ signature }: Binding): number | undefined {
  const { parameters, variadic } = signature;
  const floats = parameters.filter((type) => type.kind === "float");
  if (abi.name === "apple-arm64" && planOf(signature).stackSize > 0) return undefined;
  if (abi.name === "win-x64" && variadic && floats.length > 0) return undefined;
  const register = abi.name === "win-x64" ? parameters.length : floats.length;
  return register < abi.arguments.fpr.length ? register : undefined;
}

/** Undefined if the call cannot go this way, or the frame is faster. */
export function registerRoad(binding: Binding, parts: readonly Part[]): Road | undefined {
  const { signature, numbers } = binding;
  const { result: type } = signature;
  if (binding.throughDyncall || binding.errno) return undefined;
  if (type.kind !== "void" && !isScalar(type)) return undefined;
  if (parts.length > MAX_ARGUMENTS || isFrameFaster(binding, parts)) return undefined;
  const register = freeRegister(binding);
  const args = parts.map((part, i) => argument(part, isPromoted(signature, i)));
  if (register === undefined) return undefined;

  return {
    send(code) {
      const types = args.map(([native]) => native);
      const stub = bindHelper(`dt_jump${register}`, [...types, "f64"], resultType(type));
      return `${code.constant(stub)}(${[...args.map(([, source]) => source), binding.target]})`;
    },
    receive: (code, returned) => result(code, type, returned, numbers),
  };
}
