// How long the memory behind a pointer lasts, for each place that a value can go.

import type { CType, FunctionType, StringType } from "../../signature/types.ts";
import type { Keeper, Pin } from "../../signature/values/pin.ts";
import { refuse } from "../../signature/values/refusal.ts";
import { textBytes } from "../../signature/values/text.ts";
import { checkStillThere } from "../../signature/values/pointers.ts";
import { pinBytes, pinOf } from "../native/pins.ts";

/** Holds on to all that it is told to keep. As it is, it serves memory that outlives the call. */
export class LastingKeeper implements Keeper {
  readonly kept: Pin[] = [];

  pin(value: object): Pin | null | undefined {
    return pinOf(value);
  }

  text(_text: string, _encoding: StringType, type: CType): Pin {
    refuse(TypeError, type, "cannot be a JS string, which nothing would own; use cstring()");
  }

  function(_fn: (...args: never[]) => unknown, type: FunctionType): Pin {
    refuse(TypeError, type, "cannot be a plain function, which nothing would own; use callback()");
  }

  keep(pointer: Pin | bigint, type: CType): void {
    if (typeof pointer === "bigint") return;
    if (pointer.resizable) refuse(TypeError, type, "must not be a resizable buffer");
    this.kept.push(pointer);
  }

  verify(action: string): void {
    for (const pin of this.kept) checkStillThere(pin, action);
  }
}

/** A copy of checked text that lasts as long as its pin. */
export function pinText(text: string, encoding: StringType): Pin {
  return pinBytes(new Uint8Array(textBytes(text, encoding).buffer), "bytes");
}
