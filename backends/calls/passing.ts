// Moves values in and out of an image, as a plan says. Calls and callbacks both use it.

import { isPromoted, type Move, type Passing, type Plan } from "../../signature/abi/plan.ts";
import { type CType, type FloatType, isAggregate, type Signature } from "../../signature/types.ts";
import { decode, type Reader } from "../../signature/values/decode.ts";
import { encode } from "../../signature/values/encode.ts";
import { checkFloat } from "../../signature/values/numbers.ts";
import type { Keeper } from "../../signature/values/pin.ts";
import { explain, type Site } from "../../signature/values/refusal.ts";
import { IMAGE } from "../native/frame.ts";
import { helper } from "../native/helper.ts";
import { type Block, reserve, withBlock } from "../native/scratch.ts";
import { argumentSite, planOf } from "./binding.ts";

/** Where in an image a move's bytes are. */
export type Locator = (move: Move) => number;

export const inArguments: Locator = ({ bank, at }) =>
  bank === "stack" ? IMAGE.stack + at : IMAGE[bank] + at * 8;

export const inResults: Locator = ({ bank, at }) =>
  (bank === "gpr" ? IMAGE.resultGpr : IMAGE.resultFpr) + at * 8;

/** The image's `registersUsed`: how many integer registers, and a mask of the others. */
export function registersUsed({ parameters, result }: Plan): number {
  let gprs = 0;
  let fprs = 0;
  for (const { moves } of result.indirect ? [result, ...parameters] : parameters) {
    for (const { bank, at } of moves) {
      if (bank === "gpr") gprs = Math.max(gprs, at + 1);
      if (bank === "fpr") fprs |= 1 << at;
    }
  }
  return gprs | fprs << 16;
}

function copy(from: Block, fromAt: number, to: Block, toAt: number, size: number): void {
  for (let i = 0; i < size; i++) {
    to.view.setUint8(to.offset + toAt + i, from.view.getUint8(from.offset + fromAt + i));
  }
}

/** Checks a value and stores it where its moves say, in a zeroed image. */
export function scatter(
  type: CType,
  value: unknown,
  { moves }: Passing,
  image: Block,
  locate: Locator,
  keeper: Keeper,
): void {
  if (moves.length > 1) {
    const whole = reserve(type.size);
    encode(type, value, whole.view, whole.offset, keeper);
    for (const move of moves) copy(whole, move.offset, image, locate(move), move.size);
    return;
  }
  const { view } = image;
  const at = image.offset + locate(moves[0]);
  encode(type, value, view, at, keeper);
  // Code built by clang relies on the caller to extend small integers.
  if (type.kind === "integer" && type.signed && type.size < 4 && moves[0].size === 8) {
    view.setInt32(at, type.size === 1 ? view.getInt8(at) : view.getInt16(at, true), true);
  }
}

/** The value that `moves` carry, or point to. Indirect moves are always among the arguments. */
export function gather(
  type: CType,
  { moves, indirect }: Passing,
  image: Block,
  locate: Locator,
  reader: Reader,
): unknown {
  if (!indirect && (moves.length === 1 || !isAggregate(type))) {
    return decode(type, image.view, image.offset + locate(moves[0]), reader);
  }
  return withBlock(type.size, (whole) => {
    if (indirect) helper.read()(image.address + inArguments(moves[0]), 0, whole.address, type.size);
    else for (const move of moves) copy(image, locate(move), whole, move.offset, move.size);
    return decode(type, whole.view, whole.offset, reader);
  });
}

export const DOUBLE: FloatType = { kind: "float", code: "d", size: 8, align: 8 };

/** A keeper for a call, which also has memory for copies and results. */
export interface CallKeeper extends Keeper {
  reserve(size: number): Block;
  /** Throws if something that was kept has gone since. */
  verify(action: string): void;
}

/** Checks a call's arguments, and makes its image on the scratch stack. */
export function writeCall(
  signature: Signature,
  args: readonly unknown[],
  keeper: CallKeeper,
  action: string,
): Block {
  const plan = planOf(signature);
  const image = reserve(IMAGE.stack + plan.stackSize);
  const { view, offset } = image;
  const pointTo = (size: number, { moves }: Passing): Block => {
    const block = keeper.reserve(size);
    view.setBigUint64(offset + inArguments(moves[0]), BigInt(block.address), true);
    return block;
  };
  let i = 0;
  try {
    for (; i < args.length; i++) {
      const type = signature.parameters[i];
      const passing = plan.parameters[i];
      if (passing.indirect) {
        const block = pointTo(type.size, passing);
        encode(type, args[i], block.view, block.offset, keeper);
      } else if (isPromoted(signature, i)) {
        const rounded = Math.fround(checkFloat(type as FloatType, args[i]));
        scatter(DOUBLE, rounded, passing, image, inArguments, keeper);
      } else scatter(type, args[i], passing, image, inArguments, keeper);
    }
  } catch (error) {
    throw explain(error, argumentSite(action, i));
  }
  keeper.verify(action);
  if (plan.result.indirect) pointTo(signature.result.size, plan.result);
  view.setInt32(offset + IMAGE.stackSize, plan.stackSize, true);
  view.setInt32(offset + IMAGE.registersUsed, registersUsed(plan), true);
  return image;
}

/** Runs a conversion, and names the site in its refusal. */
export function at<T>(site: Site, convert: () => T): T {
  try {
    return convert();
  } catch (error) {
    throw explain(error, site);
  }
}
