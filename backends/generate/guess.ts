// Generates tests that a call's scalars are of the same kinds as those of an earlier call.

import { type AddressType, isAddress, type ScalarType } from "../../signature/types.ts";
import { accepts, takesUtf8 } from "../../signature/values/pointers.ts";
import { host } from "../hosts/current.ts";
import { knownPins, pinOf } from "../native/pins.ts";
import { stackUtf8 } from "../native/utf8.ts";
import type { Code } from "./compile.ts";
import { pinDoubts } from "./lending.ts";
import { fits64, isOrdinary, type Part } from "./take.ts";

export class Guessing {
  /** The variables that must stay alive while C runs. */
  readonly lent: string[] = [];
  usesScratch = false;
  readonly #code: Code;
  readonly #miss: string;

  /** `miss` is the statement for when a guess is wrong. */
  constructor(code: Code, miss: string) {
    this.#code = code;
    this.#miss = miss;
  }

  require(test: string): void {
    this.#code.add(`if (!(${test})) ${this.#miss}`);
  }

  /** Undefined if the sample is of a kind that is not worth guessing. */
  part(type: ScalarType, value: string, sample: unknown): Part | undefined {
    const part = { type, offset: 0, source: value };
    if (typeof sample === "bigint" && type.size === 8 && type.kind !== "float") {
      const signed = type.kind === "integer" && type.signed;
      this.require(`typeof ${value} === "bigint" && ${fits64(value, signed)}`);
      return { ...part, form: "bigint" };
    }
    if (isAddress(type)) return this.#pointer(type, value, sample);
    if (type.kind === "integer" && type.size === 8) {
      if (typeof sample !== "number" || (sample | 0) !== sample) return undefined;
      const form = type.signed && (sample < 0 || host().engine === "v8") ? "int32" : "uint31";
      const mask = form === "int32" ? "| 0" : "& 0x7fffffff";
      this.require(`typeof ${value} === "number" && (${value} ${mask}) === ${value}`);
      return { ...part, form };
    }
    if (type.kind === "bool" ? typeof sample !== "boolean" : typeof sample !== "number") {
      return undefined;
    }
    this.require(isOrdinary(type, value));
    return type.kind === "bool" ? { ...part, source: `(${value} ? 1 : 0)` } : part;
  }

  #pointer(type: AddressType, value: string, sample: unknown): Part | undefined {
    const code = this.#code;
    if (sample === null) {
      this.require(`${value} === null`);
      return { type, offset: 0, source: "0", form: "uint31" };
    }
    const pin = code.local();
    if (typeof sample === "string" && takesUtf8(type)) {
      this.usesScratch = true;
      const copy = `(${pin} = ${code.constant(stackUtf8)}(${value}))`;
      this.require(`typeof ${value} === "string" && ${copy} !== undefined`);
    } else {
      const known = typeof sample === "object" ? pinOf(sample) : undefined;
      if (!known || !accepts(type, known.content)) return undefined;
      code.add(`${pin} = ${code.constant(knownPins)}.get(${value});`);
      this.require(`!(${pinDoubts(type, pin, code.constant(known.content))})`);
      this.lent.push(pin);
    }
    return { type, offset: 0, source: pin, form: "pin" };
  }
}
