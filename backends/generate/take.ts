// Generates what `encode` does, in two steps. First each part is read and checked, which may run
// getters; only then is anything stored, so a getter's own calls can use the same memory.

import { type AddressType, type CType, isAddress, isScalar } from "../../signature/types.ts";
import type { AggregateType, ArrayType, BoolType, FloatType } from "../../signature/types.ts";
import type { IntegerType, ScalarType } from "../../signature/types.ts";
import { checkBool, checkFloat, checkInteger, rangeOf } from "../../signature/values/numbers.ts";
import { isArray, type Site } from "../../signature/values/refusal.ts";
import { checkArray, checkStruct, isInherited, isNamed } from "../../signature/values/shapes.ts";
import { isRecord, memberOf, stepTo } from "../../signature/values/shapes.ts";
import { at } from "../calls/passing.ts";
import { host } from "../hosts/current.ts";
import type { Code } from "./compile.ts";
import { deeper, isUnrolled } from "./places.ts";

/** One checked part of a value. */
export interface Part {
  readonly type: CType;
  readonly offset: number;
  /** The source of a scalar's value, or of where on the scratch stack any other part's bytes are. */
  readonly source: string;
  /** What an 8-byte integer or pointer is known to be. If not, a bigint or a safe integer. */
  readonly form?: "bigint" | "int32" | "uint31" | "pin";
}

/** What only a call can take. Each gives the part's `source`. */
export interface Extras {
  pointer(type: AddressType, value: string, site: Site): string;
  interpreted(type: CType, value: string, site: Site): string;
}

/** The source of a test that a bigint fits 64 bits, as this engine does it fastest. */
export function fits64(value: string, signed: boolean): string {
  if (host().engine === "v8") {
    return `BigInt.as${signed ? "Int" : "Uint"}N(64, ${value}) === ${value}`;
  }
  if (signed) return `${value} >= ${-(2n ** 63n)}n && ${value} <= ${2n ** 63n - 1n}n`;
  return `${value} >= 0n && ${value} <= ${2n ** 64n - 1n}n`;
}

function isInteger(type: IntegerType, value: string): string {
  if (type.size === 8) {
    const number = `Number.isSafeInteger(${value})${type.signed ? "" : ` && ${value} >= 0`}`;
    return `typeof ${value} === "bigint" ? ${fits64(value, type.signed)} : ${number}`;
  }
  const shift = 32 - type.size * 8;
  const wrapped = type.size === 4
    ? `${value} ${type.signed ? "|" : ">>>"} 0`
    : type.signed
    ? `${value} << ${shift} >> ${shift}`
    : `${value} & ${rangeOf(type)[1]}`;
  return `typeof ${value} === "number" && (${wrapped}) === ${value}`;
}

const FLOAT_MAX = 3.4028234663852886e38;

/** The source of a test that a value can be stored as it is. Some that fail it are good too. */
export function isOrdinary(type: BoolType | IntegerType | FloatType, value: string): string {
  if (type.kind === "integer") return isInteger(type, value);
  if (type.kind === "bool") return `${value} === true || ${value} === false`;
  const inRange = type.size === 4 ? ` && Math.abs(${value}) <= ${FLOAT_MAX}` : "";
  return `typeof ${value} === "number"${inRange}`;
}

/** Writes the code that takes values apart. */
export class Taking {
  readonly #code: Code;
  readonly #extras: Extras | undefined;

  /** Without `extras`, only plain types can be taken. */
  constructor(code: Code, extras?: Extras) {
    this.#code = code;
    this.#extras = extras;
  }

  /** `value` names a variable, which may be changed. */
  parts(type: CType, value: string, site: Site, offset = 0): Part[] {
    if (isScalar(type)) return [{ type, offset, source: this.#scalar(type, value, site) }];
    if (type.kind === "text" || !isUnrolled(type)) {
      return [{ type, offset, source: this.#extras!.interpreted(type, value, site) }];
    }
    if (type.kind === "array") return this.#array(type, value, site, offset);
    return this.#struct(type, value, site, offset);
  }

  /** Whatever fails the quick test goes to the interpreter's check, which converts it or throws. */
  #unless<T>(
    test: string,
    check: (type: T, value: unknown) => unknown,
    type: T,
    value: string,
    site: Site,
  ): string {
    const slowly = this.#code.constant((given: unknown) => at(site, () => check(type, given)));
    this.#code.add(`if (!(${test})) ${value} = ${slowly}(${value});`);
    return value;
  }

  #scalar(type: ScalarType, value: string, site: Site): string {
    if (isAddress(type)) return this.#extras!.pointer(type, value, site);
    const test = isOrdinary(type, value);
    if (type.kind === "integer") return this.#unless(test, checkInteger, type, value, site);
    if (type.kind === "float") return this.#unless(test, checkFloat, type, value, site);
    return `(${this.#unless(test, checkBool, type, value, site)} ? 1 : 0)`;
  }

  #hasLength(value: string, length: number): string {
    return `${this.#code.constant(isArray)}(${value}) && ${value}.length === ${length}`;
  }

  #array(type: ArrayType, value: string, site: Site, offset: number): Part[] {
    const { element, length } = type;
    this.#unless(this.#hasLength(value, length), checkArray, type, value, site);
    return Array.from({ length }, (_, i) => {
      const part = this.#code.local(`${value}[${i}]`);
      return this.parts(element, part, deeper(site, `[${i}]`), offset + i * element.size);
    }).flat();
  }

  #struct(type: AggregateType, value: string, site: Site, offset: number): Part[] {
    const code = this.#code;
    const test = isNamed(type)
      ? `${code.constant(isRecord)}(${value})`
      : this.#hasLength(value, type.members.length);
    this.#unless(test, checkStruct, type, value, site);
    return type.members.flatMap((member, i) => {
      const key = JSON.stringify(member.name ?? i);
      const needsCare = member.name !== null && isInherited(member.name);
      const part = code.local(
        needsCare ? `${code.constant(memberOf)}(${value}, ${key})` : `${value}[${key}]`,
      );
      return this.parts(member.type, part, deeper(site, stepTo(member, i)), offset + member.offset);
    });
  }
}
