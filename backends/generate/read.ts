// Generates what `decode` does.

import type { Passing } from "../../signature/abi/plan.ts";
import { type CType, isAddress, isScalar, isWide, type ScalarType } from "../../signature/types.ts";
import { typedArrayFor } from "../../signature/values/buffers.ts";
import { accessorOf, decode } from "../../signature/values/decode.ts";
import type { Site } from "../../signature/values/refusal.ts";
import { isNamed, stepTo } from "../../signature/values/shapes.ts";
import { at, gather, type Locator } from "../calls/passing.ts";
import { frame } from "../native/frame.ts";
import { frameAddress } from "../native/helper.ts";
import { readerFor, readText } from "../native/strings.ts";
import { type Code, plus } from "./compile.ts";
import { deeper, type Home, inImage, isUnrolled, isWhollyUnrolled, placesOf } from "./places.ts";

/** Writes the code that reads one value. Each method gives the variable that has its part. */
export class Reading {
  readonly #code: Code;
  readonly #home: Home;
  readonly #numbers: boolean;

  constructor(code: Code, home: Home, numbers: boolean) {
    this.#code = code;
    this.#home = home;
    this.#numbers = numbers;
  }

  value(type: CType, offset: number, site: Site): string {
    const code = this.#code;
    if (isScalar(type)) return this.#scalar(type, offset, site, this.#numbers);
    if (type.kind === "struct" && isUnrolled(type)) {
      const parts = type.members.map((member, i) => {
        const part = this.value(
          member.type,
          offset + member.offset,
          deeper(site, stepTo(member, i)),
        );
        const key = JSON.stringify(member.name);
        // Only a computed key makes __proto__ an ordinary property.
        if (member.name === "__proto__") return `[${key}]: ${part}`;
        return member.name === null ? part : `${key}: ${part}`;
      });
      return code.local(isNamed(type) ? `{${parts}}` : `[${parts}]`);
    }
    if (type.kind === "array" && isUnrolled(type)) {
      const { element, length } = type;
      const Typed = typedArrayFor(element);
      const parts = Array.from({ length }, (_, i) => {
        const start = offset + i * element.size;
        if (Typed !== undefined) return this.#scalar(element as ScalarType, start, site, false);
        return this.value(element, start, deeper(site, `[${i}]`));
      });
      if (Typed === undefined) return code.local(`[${parts}]`);
      const array = code.local(`new ${code.constant(Typed)}(${length})`);
      code.add(...parts.map((part, i) => `${array}[${i}] = ${part};`));
      return array;
    }
    return code.local(this.#interpreted(type, offset, site));
  }

  #interpreted(type: CType, offset: number, site: Site): string {
    const reader = readerFor(this.#numbers);
    const read = (view: DataView, start: number): unknown =>
      at(site, () => decode(type, view, start, reader));
    return `${this.#code.constant(read)}(${this.#home.view}, ${placesOf(this.#home, offset)[0]})`;
  }

  #scalar(type: ScalarType, offset: number, site: Site, numbers: boolean): string {
    const code = this.#code;
    const { view } = this.#home;
    const [start] = placesOf(this.#home, offset);
    if (type.kind === "string") {
      if (view !== code.constant(frame)) return code.local(this.#interpreted(type, offset, site));
      return code.local(`${code.constant(readText)}(${start}, ${code.constant(type)})`);
    }
    const raw = `${view}.get${accessorOf(type)}(${start}, true)`;
    if (type.kind === "bool") return code.local(`${raw} !== 0`);
    if (isAddress(type)) return nullForZero(code, raw);
    if (type.kind === "float" || !isWide(type)) return code.local(raw);
    if (type.size === 4) return code.local(numbers ? raw : `BigInt(${raw})`);
    if (!numbers) return code.local(raw);
    const high = `${view}.get${type.signed ? "Int" : "Uint"}32(${plus(start, 4)}, true)`;
    const value = code.local(`${high} * 4294967296 + ${view}.getUint32(${start}, true)`);
    code.add(`if (Math.abs(${value}) > ${2 ** 53 - 1}) ${this.#interpreted(type, offset, site)};`);
    return value;
  }
}

export function nullForZero(code: Code, expression: string): string {
  const pointer = code.local(expression);
  return code.local(`${pointer} === 0n ? null : ${pointer}`);
}

/** Reads a value that the frame's image has, as `gather` does. */
export function readPassed(
  code: Code,
  type: CType,
  passing: Passing,
  locate: Locator,
  numbers: boolean,
  site: Site,
): string {
  if (!passing.indirect && (passing.moves.length === 1 || isWhollyUnrolled(type))) {
    const home = inImage(code.constant(frame), passing, locate);
    return new Reading(code, home, numbers).value(type, 0, site);
  }
  const image = { view: frame, offset: 0, address: frameAddress() };
  const read = (): unknown =>
    at(site, () => gather(type, passing, image, locate, readerFor(numbers)));
  return code.local(`${code.constant(read)}()`);
}
