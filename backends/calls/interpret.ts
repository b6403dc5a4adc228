// Makes a call by walking its plan. Generated code must behave exactly as this does.

import type { FunctionType, StringType } from "../../signature/types.ts";
import type { Pin } from "../../signature/values/pin.ts";
import { explain } from "../../signature/values/refusal.ts";
import { platform } from "../hosts/current.ts";
import { IMAGE, STATUS, words } from "../native/frame.ts";
import { helper } from "../native/helper.ts";
import { type Block, hold, reserve, rewind, scratch, stackText } from "../native/scratch.ts";
import { readerFor } from "../native/strings.ts";
import { Handler } from "../threads/handler.ts";
import { actionOf, type Binding, checkCount, checkOpen, planOf } from "./binding.ts";
import { resultSite } from "./binding.ts";
import { LastingKeeper } from "./keepers.ts";
import { type CallKeeper, gather, inResults, writeCall } from "./passing.ts";
import { CALLING, calls, settle } from "./status.ts";

/** Keeps things on the scratch stack, until the call has returned and its result has been read. */
export class StackKeeper extends LastingKeeper implements CallKeeper {
  readonly #numbers: boolean;

  constructor(numbers: boolean) {
    super();
    this.#numbers = numbers;
  }

  override text(text: string, encoding: StringType): Pin {
    return stackText(text, encoding);
  }

  override function(fn: (...args: never[]) => unknown, type: FunctionType): Pin {
    const handler = new Handler(type, fn, { numbers: this.#numbers });
    hold(() => handler.close());
    return handler.pin;
  }

  override keep(pointer: Pin | bigint): void {
    if (typeof pointer !== "bigint") this.kept.push(pointer);
  }

  reserve(size: number): Block {
    return reserve(size);
  }
}

/** What JS gets of a call that has been made. */
export function readResult(binding: Binding, image: Block): unknown {
  const { signature } = binding;
  let value: unknown;
  try {
    if (signature.result.kind !== "void") {
      const reader = readerFor(binding.numbers);
      value = gather(signature.result, planOf(signature).result, image, inResults, reader);
    }
  } catch (error) {
    throw explain(error, resultSite(actionOf(binding)));
  }
  if (!binding.errno) return value;
  const errno = image.view.getInt32(image.offset + IMAGE.errno, true);
  if (platform.os !== "win32") return { value, errno };
  return { value, errno, lastError: image.view.getUint32(image.offset + IMAGE.lastError, true) };
}

/** Like `readResult`, and then gives the string to the binding's `release`. */
export function readAndRelease(binding: Binding, image: Block): unknown {
  const text = image.view.getBigUint64(image.offset + IMAGE.resultGpr, true);
  try {
    return readResult(binding, image);
  } finally {
    // The call that returned the string has not been settled yet.
    const status = words[STATUS];
    const { failure } = calls;
    calls.failure = undefined;
    try {
      if (text !== 0n) interpret(binding.release!, [text]);
    } finally {
      words[STATUS] = status;
      calls.failure = failure;
    }
  }
}

/** The helper's function that calls from an image, and its arguments after the image. */
export function entryOf(
  { target, throughDyncall, errno }: Binding,
): { call: (...args: number[]) => void; rest: number[] } {
  if (!errno && !throughDyncall) return { call: helper.callDirect(), rest: [target] };
  const call = errno ? helper.callErrno() : helper.callDyncall();
  return { call, rest: [target, throughDyncall ? helper.threadVm()() : 0] };
}

export function interpret(binding: Binding, args: readonly unknown[]): unknown {
  checkCount(binding, args.length);
  const keeper = new StackKeeper(binding.numbers);
  const mark = scratch.top;
  try {
    const image = writeCall(binding.signature, args, keeper, actionOf(binding));
    checkOpen(binding);
    if (binding.release) checkOpen(binding.release);
    const { call, rest } = entryOf(binding);
    words[STATUS] = CALLING;
    call(image.address, ...rest);
    return binding.release ? readAndRelease(binding, image) : readResult(binding, image);
  } finally {
    rewind(mark);
    if (words[STATUS] > CALLING) settle(keeper);
    words[STATUS] = 0;
  }
}
