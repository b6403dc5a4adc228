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

function nativeType(type: CType | VoidType): NativeType {
  if (type.kind === "void") return "void";
  if (type.kind === "float") return type.size === 4 ? "f32" : "f64";
  if (type.size < 8) return "i32";
  return type.kind === "integer" && type.signed ? "i64" : "u64";
}

function argument({ type, source }: Part): string {
  if (type.kind === "float" || isAddress(type)) return source;
  if (type.size < 8) return `${source} | 0`;
  if (host().engine === "jsc") return source;
  // V8's fast calls take only bigints, and it allocates none when it sees them truncated.
  const small = `(${source} | 0) === ${source} ? BigInt(${source} | 0) : BigInt(${source})`;
  const sign = nativeType(type) === "i64" ? "Int" : "Uint";
  return `BigInt.as${sign}N(64, typeof ${source} === "bigint" ? ${source} : ${small})`;
}

/** Only the low bits of a small result mean anything. */
function result(code: Code, type: CType | VoidType, returned: string, numbers: boolean): string {
  if (type.kind === "void") return "undefined";
  if (isAddress(type)) return nullForZero(code, returned);
  if (type.kind === "bool") return `(${returned} & 255) !== 0`;
  if (type.kind !== "integer" || type.size === 8) return returned;
  const shift = 32 - type.size * 8;
  const value = `${returned} << ${shift} ${type.signed ? ">>" : ">>>"} ${shift}`;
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

/** Undefined if the call cannot go this way. */
export function registerRoad(binding: Binding): Road | undefined {
  const { signature, numbers } = binding;
  const { parameters, result: type } = signature;
  if (!host().fastRegisters || binding.throughDyncall || binding.errno) return undefined;
  if (parameters.length > MAX_ARGUMENTS || !parameters.every(isScalar)) return undefined;
  // These are read from the frame without a bigint.
  const needsFrame = type.kind === "string" ||
    (numbers && type.kind === "integer" && type.size === 8);
  if (needsFrame || (type.kind !== "void" && !isScalar(type))) return undefined;
  const register = freeRegister(binding);
  if (register === undefined) return undefined;

  return {
    pointers: "word",
    send(code, args) {
      const types = parameters.map((p, i) => isPromoted(signature, i) ? "f64" : nativeType(p));
      const stub = bindHelper(`dt_jump${register}`, [...types, "f64"], nativeType(type));
      const values = args.map(([part], i) =>
        isPromoted(signature, i) ? `Math.fround(${part.source})` : argument(part)
      );
      return `${code.constant(stub)}(${[...values, binding.target]})`;
    },
    receive: (code, returned) => result(code, type, returned, numbers),
  };
}
