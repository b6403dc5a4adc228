// A JS function that C can call.

import type { FunctionType, Signature } from "../../signature/types.ts";
import { Pin } from "../../signature/values/pin.ts";
import { planOf } from "../calls/binding.ts";
import { LastingKeeper } from "../calls/keepers.ts";
import { forgetOrigin } from "../calls/owners.ts";
import { canCompile } from "../evaluate.ts";
import { compileCallback } from "../generate/callback.ts";
import { HOT_AFTER } from "../generate/compile.ts";
import { helper } from "../native/helper.ts";
import { rewind, scratch } from "../native/scratch.ts";
import { context, keepProcessAlive } from "./context.ts";
import { type Responder, responders } from "./events.ts";
import { argumentsRecipe, stackRecipe } from "./recipe.ts";
import { interpretCallback, type Reply, replyOf, send, type UserFunction } from "./respond.ts";
import { zeroReply } from "./respond.ts";

/** Runs functions of one signature: by the interpreter at first, and then by generated code. */
class SignatureTier {
  run: (fn: UserFunction) => void;

  constructor(signature: Signature, numbers: boolean) {
    let runs = 0;
    this.run = (fn) => {
      if (++runs >= HOT_AFTER && canCompile()) this.run = compileCallback(signature, numbers);
      interpretCallback(signature, numbers, fn);
    };
  }
}

const tiers = [new WeakMap<Signature, SignatureTier>(), new WeakMap<Signature, SignatureTier>()];

function tierFor(signature: Signature, numbers: boolean): SignatureTier {
  const known = tiers[numbers ? 1 : 0];
  let tier = known.get(signature);
  if (tier === undefined) known.set(signature, tier = new SignatureTier(signature, numbers));
  return tier;
}

export interface HandlerOptions {
  readonly numbers: boolean;
  readonly wait?: boolean;
  readonly fallback?: unknown;
  readonly onError?: (error: unknown) => void;
}

// A pin has bytes for as long as it is good.
const OPEN = new Uint8Array(1);
const CLOSED = new Uint8Array(0);

function openSlot(id: number, signature: Signature, wait: boolean): number {
  const { stackSize, result } = planOf(signature);
  const [size, gpr] = result.indirect ? [signature.result.size, result.moves[0].at] : [0, 0];
  const mark = scratch.top;
  try {
    const steps = wait ? [] : argumentsRecipe(signature);
    const recipe = wait ? 0 : stackRecipe(steps);
    const slot = helper.callbackOpen()(context(), id, stackSize, size, gpr, recipe, steps.length);
    if (slot !== 0) return slot;
    throw new Error("Cannot make a callback: the system gives no executable memory");
  } finally {
    rewind(mark);
  }
}

export class Handler implements Responder {
  readonly pin: Pin;
  readonly onError: ((error: unknown) => void) | undefined;
  readonly #fn: UserFunction;
  readonly #signature: Signature;
  readonly #tier: SignatureTier;
  readonly #fallback: (Reply & { keeper: LastingKeeper }) | undefined;
  readonly #id: number;
  readonly #slot: number;
  #holdsProcess = false;

  constructor(type: FunctionType, fn: UserFunction, options: HandlerOptions) {
    const { signature } = type;
    this.onError = options.onError;
    this.#fn = fn;
    this.#signature = signature;
    this.#tier = tierFor(signature, options.numbers);
    if (options.fallback !== undefined) {
      const keeper = new LastingKeeper();
      const site = { action: "make a callback", subject: "the fallback", path: "" };
      this.#fallback = { ...replyOf(signature, options.fallback, site, keeper), keeper };
    }
    this.#id = responders.add(this);
    try {
      this.#slot = openSlot(this.#id, signature, options.wait ?? true);
    } catch (error) {
      responders.remove(this.#id);
      throw error;
    }
    this.pin = new Pin(helper.callbackCode()(this.#slot), OPEN, { kind: "callback", type });
    // Thunks may be mapped where a freed library was.
    forgetOrigin(this.pin.address);
  }

  respond(): void {
    this.#tier.run(this.#fn);
  }

  fallBack(): void {
    send(this.#fallback ?? zeroReply(this.#signature));
  }

  holdProcess(on: boolean): void {
    if (this.pin.gone || on === this.#holdsProcess) return;
    this.#holdsProcess = on;
    keepProcessAlive(on ? 1 : -1);
  }

  close(): void {
    if (this.pin.gone) return;
    this.holdProcess(false);
    const lingers = helper.callbackClose()(this.#slot);
    this.pin.bytes = CLOSED;
    if (!lingers) responders.remove(this.#id);
  }
}
