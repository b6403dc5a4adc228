// What each kind of pointer accepts.

import { ClosedError } from "../errors.ts";
import { spell } from "../spell.ts";
import { type AddressType, type CType, isAddress, isAggregate, LP64, scalarFor } from "../types.ts";
import type { Signature, StringType, VoidType } from "../types.ts";
import type { Content, Keeper, Pin } from "./pin.ts";
import { expected, refuse } from "./refusal.ts";
import { checkText } from "./text.ts";

export const UTF8 = scalarFor("Z", LP64) as StringType;

const WANTED = {
  pointer: "a pointer (bigint), null, buffer, Cell, Callback or string",
  string: "a string, null, pointer (bigint), or a buffer or Cell of its characters",
  reference: "a pointer (bigint), null, or a buffer or Cell of what it points to",
  function: "a function, Callback, pointer (bigint) or null",
} as const;

export function isPointer(value: unknown): value is bigint {
  return typeof value === "bigint" && BigInt.asUintN(64, value) === value;
}

function holdsTarget(content: Content, target: CType): boolean {
  if (typeof content === "string") {
    if (content === "bytes") return true;
    const isInteger = target.kind === "integer" || isAddress(target);
    return content === (target.kind === "float" ? "float" : isInteger ? "int" : "") + target.size;
  }
  if (content.kind === "callback") return false;
  if (content.kind === "array") return holdsTarget(content.element, target);
  if (content.kind === "text") return target.kind === "integer" && target.size === content.align;
  return content === target || spell(content) === spell(target);
}

function holdsCharacters(content: Content, unit: number): boolean {
  if (typeof content === "string") return content === "bytes" || content === `int${unit}`;
  if (content.kind === "array") return holdsCharacters(content.element, unit);
  return (content.kind === "text" || content.kind === "integer") && content.align === unit;
}

function travelsAlike(a: CType | VoidType, b: CType | VoidType): boolean {
  if (isAggregate(a) || isAggregate(b)) return a.size === b.size;
  if (a.kind === "float" || b.kind === "float") return a.kind === b.kind && a.size === b.size;
  return a.kind !== "void" && b.kind !== "void";
}

/** As in C, a callback may ignore trailing arguments, and its result may be ignored. */
function canServe(callback: Signature, wanted: Signature): boolean {
  return callback.parameters.length <= wanted.parameters.length &&
    callback.parameters.every((type, i) => travelsAlike(type, wanted.parameters[i])) &&
    (wanted.result.kind === "void"
      ? !isAggregate(callback.result)
      : travelsAlike(callback.result, wanted.result));
}

/** Whether a pointer may point to such content, if there is enough of it. */
export function accepts(type: AddressType, content: Content): boolean {
  if (type.kind === "string") return holdsCharacters(content, type.unit);
  if (type.kind === "reference") return holdsTarget(content, type.target);
  if (type.kind === "pointer") return true;
  return typeof content === "object" && content.kind === "callback" &&
    canServe(content.type.signature, type.signature);
}

export function takesUtf8(type: AddressType): boolean {
  return type.kind === "pointer" || (type.kind === "string" && type.unit === 1);
}

function checkPin(type: AddressType, pin: Pin, value: object): void {
  if (!accepts(type, pin.content)) {
    const misfit = type.kind === "function" && pin.isCallback;
    const wanted = misfit ? `a Callback that fits "${type.signature.text}"` : WANTED[type.kind];
    expected(TypeError, type, wanted, value);
  }
  const size = type.kind === "reference" ? type.target.size : 0;
  if (pin.length > 0 && pin.length < size) {
    refuse(RangeError, type, `must be a buffer of at least ${size} bytes, got ${pin.length}`);
  }
}

/** What a value points to, given that it is neither null nor a Pointer. */
export function pinFor(type: AddressType, value: unknown, keeper: Keeper): Pin {
  if (typeof value === "bigint") expected(RangeError, type, "from 0 to 2^64-1", value);
  if (typeof value === "string" && (type.kind === "string" || type.kind === "pointer")) {
    const encoding = type.kind === "string" ? type : UTF8;
    checkText(value, encoding, type);
    return keeper.text(value, encoding, type);
  }
  if (typeof value === "function" && type.kind === "function") {
    return keeper.function(value as () => unknown, type);
  }
  const pin = typeof value === "object" ? keeper.pin(value!) : undefined;
  if (pin === undefined) expected(TypeError, type, WANTED[type.kind], value);
  if (pin?.gone && pin.isCallback) refuse(ClosedError, type, "is a Callback that has been closed");
  if (pin === null || pin.gone) refuse(TypeError, type, "must not be a detached buffer");
  checkPin(type, pin, value as object);
  return pin;
}

/** A getter among the arguments may have detached or closed one that was read before it. */
export function checkStillThere(pin: Pin, action: string): void {
  if (!pin.gone) return;
  const when = "while the values were being read";
  if (pin.isCallback) throw new ClosedError(`Cannot ${action}: a Callback was closed ${when}`);
  throw new TypeError(`Cannot ${action}: a buffer was detached or shrunk ${when}`);
}
