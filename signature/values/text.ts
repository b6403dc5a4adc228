// Strings to code units and back.

import type { CType, StringType } from "../types.ts";
import { refuse } from "./refusal.ts";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
/** Well under any engine's limit on arguments. */
const CHUNK = 8192;

/** `type` is the one to name in a refusal. */
export function checkText(text: string, encoding: StringType, type: CType): void {
  const nul = text.indexOf("\0");
  if (nul >= 0) refuse(TypeError, type, `must not hold a NUL, got one at index ${nul}`);
  if (encoding.code !== "U" && !text.isWellFormed()) {
    const index = text.search(/\p{Surrogate}/u);
    refuse(TypeError, type, `must not hold a lone surrogate, got one at index ${index}`);
  }
}

/** Bytes enough for the text and its NUL. */
export function textCapacity(text: string, { unit }: StringType): number {
  return text.length * (unit === 1 ? 3 : unit) + unit;
}

/** Writes checked text and its NUL to aligned room of `textCapacity`, and gives the bytes used. */
export function encodeText(text: string, { unit }: StringType, room: Uint8Array): number {
  if (unit === 1) {
    const { written } = encoder.encodeInto(text, room);
    room[written] = 0;
    return written + 1;
  }
  const Units = unit === 2 ? Uint16Array : Uint32Array;
  const units = new Units(room.buffer as ArrayBuffer, room.byteOffset, text.length + 1);
  let count = 0;
  for (let i = 0; i < text.length; i++) {
    const code = units[count++] = unit === 2 ? text.charCodeAt(i) : text.codePointAt(i)!;
    if (code > 0xffff) i++;
  }
  units[count] = 0;
  return (count + 1) * unit;
}

/** Checked text and its NUL, in memory of their own. */
export function textBytes(text: string, encoding: StringType): Uint8Array {
  const room = new Uint8Array(textCapacity(text, encoding));
  const size = encodeText(text, encoding, room);
  return size === room.length ? room : room.slice(0, size);
}

function validPoint(point: number): number {
  return point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff) ? 0xfffd : point;
}

/** All of the bytes as text, NULs included. */
export function decodeText(bytes: Uint8Array, { unit, code }: StringType): string {
  if (unit === 1) return decoder.decode(bytes);
  // The copy aligns them.
  const { buffer } = new Uint8Array(bytes);
  const units = unit === 2 ? new Uint16Array(buffer) : new Uint32Array(buffer).map(validPoint);
  const fromUnits = unit === 2 ? String.fromCharCode : String.fromCodePoint;
  let text = "";
  for (let i = 0; i < units.length; i += CHUNK) {
    text += Reflect.apply(fromUnits, null, units.subarray(i, i + CHUNK));
  }
  return code === "U" ? text : text.toWellFormed();
}

/** The text up to the first NUL, or all whole units if there is none. */
export function decodeUntilNul(bytes: Uint8Array, encoding: StringType): string {
  const { unit } = encoding;
  const whole = bytes.length - bytes.length % unit;
  const isNul = (at: number): boolean => bytes.subarray(at, at + unit).every((byte) => byte === 0);
  let end = unit === 1 ? bytes.indexOf(0) : 0;
  while (unit > 1 && end < whole && (bytes[end] !== 0 || !isNul(end))) end += unit;
  return decodeText(bytes.subarray(0, end < 0 ? whole : end), encoding);
}
