// JS values to bytes.

import { spell } from "../spell.ts";
import type { AddressType, AggregateType, ArrayType, CType, TextType } from "../types.ts";
import { bytesAt, extentOf, typedArrayFor, typedArrayName } from "./buffers.ts";
import { unions } from "./decode.ts";
import { checkBool, checkFloat, checkInteger } from "./numbers.ts";
import type { Keeper } from "./pin.ts";
import { isPointer, pinFor } from "./pointers.ts";
import { expected, refuse, within } from "./refusal.ts";
import { checkArray, checkStruct, chosenMember, type Fields, memberOf, stepTo } from "./shapes.ts";
import { checkText, textBytes } from "./text.ts";

function storeInteger(size: number, value: number | bigint, view: DataView, at: number): void {
  if (typeof value === "bigint") view.setBigUint64(at, value, true);
  else if (size === 1) view.setUint8(at, value);
  else if (size === 2) view.setUint16(at, value, true);
  else {
    view.setUint32(at, value, true);
    if (size === 8) view.setUint32(at + 4, Math.floor(value / 2 ** 32), true);
  }
}

function addressFor(type: AddressType, value: unknown, keeper: Keeper): bigint {
  if (value === null) return 0n;
  const pointer = isPointer(value) ? value : pinFor(type, value, keeper);
  keeper.keep(pointer, type);
  return typeof pointer === "bigint" ? pointer : pointer.address;
}

function storeText(type: TextType, value: unknown, view: DataView, at: number): void {
  if (typeof value !== "string") expected(TypeError, type, "a string", value);
  checkText(value, type.string, type);
  const bytes = textBytes(value, type.string);
  if (bytes.length > type.size) {
    refuse(RangeError, type, `must fit ${type.size} bytes with its NUL, got ${bytes.length}`);
  }
  bytesAt(view, at, type.size).set(bytes);
}

type Encoder<T> = (type: T, value: unknown, view: DataView, at: number, keeper: Keeper) => void;

const encodeArray: Encoder<ArrayType> = (type, value, view, at, keeper) => {
  const { element } = type;
  const values = checkArray(type, value);
  const Typed = typedArrayFor(element);
  if (Typed?.BYTES_PER_ELEMENT === element.size && Typed.name === typedArrayName(values)) {
    bytesAt(view, at, type.size).set(extentOf(values)!.bytes);
    return;
  }
  let i = 0;
  try {
    for (; i < type.length; i++) encode(element, values[i], view, at + i * element.size, keeper);
  } catch (error) {
    throw within(`[${i}]`, error);
  }
};

function encodeMember(
  type: AggregateType,
  index: number,
  fields: Fields,
  view: DataView,
  at: number,
  keeper: Keeper,
): void {
  const member = type.members[index];
  const value = member.name === null ? fields[index] : memberOf(fields, member.name);
  try {
    encode(member.type, value, view, at + member.offset, keeper);
  } catch (error) {
    throw within(stepTo(member, index), error);
  }
}

const encodeUnion: Encoder<AggregateType> = (type, value, view, at, keeper) => {
  const earlier = unions.get(value as object);
  if (earlier === undefined) {
    encodeMember(type, chosenMember(type, value), value as Fields, view, at, keeper);
  } else if (earlier.type === type || spell(earlier.type) === spell(type)) {
    bytesAt(view, at, type.size).set(earlier.bytes);
  } else {
    refuse(TypeError, type, `must be a "${spell(type)}", got a "${spell(earlier.type)}"`);
  }
};

/** Checks a value and stores it in zeroed memory. It reads each part once, in order. */
export const encode: Encoder<CType> = (type, value, view, at, keeper) => {
  switch (type.kind) {
    case "integer":
      return storeInteger(type.size, checkInteger(type, value), view, at);
    case "float":
      if (type.size === 8) return view.setFloat64(at, checkFloat(type, value), true);
      return view.setFloat32(at, checkFloat(type, value), true);
    case "bool":
      return view.setUint8(at, checkBool(type, value));
    case "text":
      return storeText(type, value, view, at);
    case "array":
      return encodeArray(type, value, view, at, keeper);
    case "union":
      return encodeUnion(type, value, view, at, keeper);
    case "struct": {
      const fields = checkStruct(type, value);
      for (let i = 0; i < type.members.length; i++) encodeMember(type, i, fields, view, at, keeper);
      return;
    }
    default:
      return view.setBigUint64(at, addressFor(type, value, keeper), true);
  }
};
