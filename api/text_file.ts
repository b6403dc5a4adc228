// The encodings that editors save text in.

import { Buffer } from "node:buffer";

export type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE" | "UTF-32LE" | "UTF-32BE";

/** By the byte-order mark, or else by the zeros around the first character, which is ASCII. */
export function encodingOf([a, b, c, d]: Uint8Array): Encoding {
  if (a === 0 && b === 0) return "UTF-32BE";
  if (b === 0 || (a === 0xff && b === 0xfe)) return c === 0 && d === 0 ? "UTF-32LE" : "UTF-16LE";
  return a === 0 || (a === 0xfe && b === 0xff) ? "UTF-16BE" : "UTF-8";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    text += point > 0x10ffff ? "\ufffd" : String.fromCodePoint(point);
  }
  return text;
}

/** The text without its byte-order mark. What is not text comes as U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding === "UTF-8") return new TextDecoder().decode(bytes);
  const copy = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  const text = encoding.startsWith("UTF-32")
    ? decodeUtf32(bytes, encoding === "UTF-32LE")
    : (encoding === "UTF-16BE" ? copy.swap16() : copy).toString("utf16le");
  return text.replace(/^\ufeff/, "");
}
