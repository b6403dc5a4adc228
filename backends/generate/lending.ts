// Generates the handling of a call's pointers, and of whatever else needs the scratch stack.

import type { AddressType, CType } from "../../signature/types.ts";
import { typedArrayName, typedArraySize } from "../../signature/values/buffers.ts";
import { encode } from "../../signature/values/encode.ts";
import type { Content, Pin } from "../../signature/values/pin.ts";
import { checkStillThere, pinFor, takesUtf8 } from "../../signature/values/pointers.ts";
import { explain, type Site } from "../../signature/values/refusal.ts";
import { StackKeeper } from "../calls/interpret.ts";
import { at } from "../calls/passing.ts";
import { bytes, frame } from "../native/frame.ts";
import { addressOfElements, knownPins, rarely } from "../native/pins.ts";
import { stackUtf8 } from "../native/utf8.ts";
import type { Code } from "./compile.ts";
import { type Extras, fits64 } from "./take.ts";

/** The source of a test that a remembered pin may not do. `accepted` is content that would. */
export function pinDoubts(type: AddressType, pin: string, accepted: string): string {
  const doubts = [`${pin} === undefined`, `${pin}.bytes[0] === undefined`];
  if (type.kind !== "pointer") doubts.push(`${pin}.content !== ${accepted}`);
  if (type.kind === "reference") doubts.push(`${pin}.length < ${type.target.size}`);
  return doubts.join(" || ");
}

/** One pointer of one function. */
class PointerSite {
  /** What the last pin that passed the checks held. */
  accepted: Content | undefined = undefined;
  /** The class of the last typed array that did. */
  #acceptedArray = "";
  readonly #type: AddressType;
  readonly #site: Site;
  readonly #keeper: StackKeeper;

  constructor(type: AddressType, site: Site, numbers: boolean) {
    this.#type = type;
    this.#site = site;
    this.#keeper = new StackKeeper(numbers);
  }

  /** Whether the value is a typed array that can do without a pin. Now and then one is made, to be remembered. */
  needsNoPin(value: unknown): boolean {
    if (typedArrayName(value) !== this.#acceptedArray || rarely(6)) return false;
    return typedArraySize(value) >= (this.#type.kind === "reference" ? this.#type.target.size : 1);
  }

  pin(value: unknown): Pin {
    try {
      const pin = pinFor(this.#type, value, this.#keeper);
      if (typeof value === "object") this.accepted = pin.content;
      this.#acceptedArray = typedArrayName(value) ?? this.#acceptedArray;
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
  readonly #hasGetters: boolean;
  readonly #pins: string[] = [];
  #keeper: string | undefined = undefined;

  /** `hasGetters`: whether reading the arguments may run code of the user's. */
  constructor(code: Code, numbers: boolean, hasGetters: boolean) {
    this.#code = code;
    this.#numbers = numbers;
    this.#hasGetters = hasGetters;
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
    const pinned = `${slowly}.pin(${value})`;
    const text = `(${code.constant(stackUtf8)}(${value}) ?? ${pinned}).address`;
    const known = `${code.constant(knownPins)}.get(${value})`;
    // Only a pin can tell whether a getter has shrunk the buffer since.
    const unpinned = `else if (${slowly}.needsNoPin(${value})) ` +
      `${value} = ${code.constant(addressOfElements)}(${pin} = ${value});`;
    code.add(
      `if (typeof ${value} === "bigint") { if (!(${fits64(value, false)})) ${pinned}; }`,
      `else if (${value} === null) ${value} = 0n;`,
      takesUtf8(type) ? `else if (typeof ${value} === "string") ${value} = ${text};` : "",
      `else if (${pin} = ${known}, !(${pinDoubts(type, pin, `${slowly}.accepted`)}))`,
      `${value} = ${pin}.address;`,
      this.#hasGetters ? "" : unpinned,
      `else ${value} = (${pin} = ${pinned}).address;`,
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
    if (!this.#hasGetters) return;
    const code = this.#code;
    const text = JSON.stringify(action);
    for (const pin of this.#pins) {
      code.add(`if (${pin} !== undefined) ${code.constant(checkStillThere)}(${pin}, ${text});`);
    }
    if (this.#keeper !== undefined) code.add(`${this.#keeper}.verify(${text});`);
  }
}
