// Generates the handling of a call's pointers, and of whatever else needs the scratch stack.

import type { AddressType, CType } from "../../signature/types.ts";
import { encode } from "../../signature/values/encode.ts";
import type { Content, Pin } from "../../signature/values/pin.ts";
import { checkStillThere, pinFor } from "../../signature/values/pointers.ts";
import { explain, type Site } from "../../signature/values/refusal.ts";
import { StackKeeper } from "../calls/interpret.ts";
import { at } from "../calls/passing.ts";
import { bytes, frame } from "../native/frame.ts";
import { knownPins } from "../native/pins.ts";
import { stackAscii } from "../native/scratch.ts";
import type { Code } from "./compile.ts";
import { type Extras, fits64 } from "./take.ts";

/** One pointer of one function. */
class PointerSite {
  /** What the last pin that passed the checks held. */
  accepted: Content | undefined = undefined;
  readonly #type: AddressType;
  readonly #site: Site;
  readonly #keeper: StackKeeper;

  constructor(type: AddressType, site: Site, numbers: boolean) {
    this.#type = type;
    this.#site = site;
    this.#keeper = new StackKeeper(numbers);
  }

  pin(value: unknown): Pin {
    try {
      const pin = pinFor(this.#type, value, this.#keeper);
      if (typeof value === "object") this.accepted = pin.content;
      return pin;
    } catch (error) {
      throw explain(error, this.#site);
    }
  }
}

/** The code that this writes expects `mark`, the top of the scratch stack at the call's start. */
export class Lending implements Extras {
  /** Bytes that the call takes from the scratch stack at its start. */
  reserved = 0;
  readonly #code: Code;
  readonly #numbers: boolean;
  readonly #field: "address" | "word";
  readonly #pins: string[] = [];
  #keeper: string | undefined = undefined;

  constructor(code: Code, numbers: boolean, field: "address" | "word") {
    this.#code = code;
    this.#numbers = numbers;
    this.#field = field;
  }

  /** The variables that must stay alive while C runs. */
  get lent(): string[] {
    return this.#keeper === undefined ? this.#pins : [...this.#pins, this.#keeper];
  }

  /** The source of the offset of `size` bytes of scratch. */
  reserve(size: number): string {
    const offset = this.reserved;
    this.reserved += Math.ceil(size / 16) * 16;
    return `mark + ${offset}`;
  }

  pointer(type: AddressType, value: string, site: Site): string {
    const code = this.#code;
    const pin = code.local();
    const slowly = code.constant(new PointerSite(type, site, this.#numbers));
    const doubts = [`${pin} === undefined`, `${pin}.bytes[0] === undefined`];
    if (type.kind !== "pointer") doubts.push(`${pin}.content !== ${slowly}.accepted`);
    if (type.kind === "reference") doubts.push(`${pin}.length < ${type.target.size}`);
    const takesUtf8 = type.kind === "pointer" || (type.kind === "string" && type.unit === 1);
    const ascii = `${code.constant(stackAscii)}(${value}) ?? ${slowly}.pin(${value})`;
    code.add(
      `if (typeof ${value} === "bigint") { if (!(${
        fits64(value, false)
      })) ${slowly}.pin(${value}); }`,
      `else if (${value} === null) ${value} = 0n;`,
      takesUtf8
        ? `else if (typeof ${value} === "string") ${value} = (${ascii}).${this.#field};`
        : "",
      `else { ${pin} = ${code.constant(knownPins)}.get(${value});`,
      `if (${doubts.join(" || ")}) ${pin} = ${slowly}.pin(${value});`,
      `${value} = ${pin}.${this.#field}; }`,
    );
    this.#pins.push(pin);
    return value;
  }

  interpreted(type: CType, value: string, site: Site): string {
    const code = this.#code;
    this.#keeper ??= code.local(`new ${code.constant(StackKeeper)}(${this.#numbers})`);
    const write = (given: unknown, offset: number, keeper: StackKeeper): void => {
      bytes.fill(0, offset, offset + type.size);
      at(site, () => encode(type, given, frame, offset, keeper));
    };
    const offset = this.reserve(type.size);
    code.add(`${code.constant(write)}(${value}, ${offset}, ${this.#keeper});`);
    return offset;
  }

  /** For after the last getter has run. */
  verify(action: string): void {
    const code = this.#code;
    const text = JSON.stringify(action);
    for (const pin of this.#pins) {
      code.add(`if (${pin} !== undefined) ${code.constant(checkStillThere)}(${pin}, ${text});`);
    }
    if (this.#keeper !== undefined) code.add(`${this.#keeper}.verify(${text});`);
  }
}
