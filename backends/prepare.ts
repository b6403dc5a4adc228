// Prepares a function on any backend, with the same checks in front of each.

import type { CType } from "../signature/types.ts";
import { Pin } from "../signature/values/pin.ts";
import type { Backend, CallOptions, PreparedCall } from "./backend.ts";
import { BuiltinBackend } from "./builtin.ts";
import { actionOf, type Callee, checkCount, checkOpen } from "./calls/binding.ts";
import { LastingKeeper } from "./calls/keepers.ts";
import { type CallKeeper, writeCall } from "./calls/passing.ts";
import { bytes } from "./native/frame.ts";
import { type Block, reserve, rewind, scratch } from "./native/scratch.ts";

/** Refuses what a call's keeper would, but makes no copies and no callbacks. */
class CheckingKeeper extends LastingKeeper implements CallKeeper {
  readonly #isAsync: boolean;

  constructor(isAsync: boolean) {
    super();
    this.#isAsync = isAsync;
  }

  override text(): Pin {
    return new Pin(1, bytes, "bytes");
  }

  override function(): Pin {
    return this.text();
  }

  override keep(pointer: Pin | bigint, type: CType): void {
    if (this.#isAsync) super.keep(pointer, type);
    else if (typeof pointer !== "bigint") this.kept.push(pointer);
  }

  reserve(size: number): Block {
    return reserve(size);
  }
}

/** Throws what a call with these arguments would throw before C runs. */
export function checkCall(callee: Callee, args: readonly unknown[], isAsync = false): void {
  checkCount(callee, args.length);
  const mark = scratch.top;
  try {
    writeCall(callee.signature, args, new CheckingKeeper(isAsync), actionOf(callee));
  } finally {
    rewind(mark);
  }
  checkOpen(callee);
}

export function prepare(backend: Backend, callee: Callee, options: CallOptions): PreparedCall {
  if (backend instanceof BuiltinBackend) return backend.prepareCallee(callee, options);
  const { address, name, signature } = callee;
  const prepared = backend.prepare({ address, name, signature, options });
  if (typeof prepared?.call !== "function") {
    throw new TypeError(`Cannot bind "${name}": the backend's prepare gave no call method`);
  }
  return {
    call(...args) {
      checkCall(callee, args);
      return prepared.call(...args);
    },
    async async(...args) {
      checkCall(callee, args, true);
      return await prepared.async(...args);
    },
  };
}
