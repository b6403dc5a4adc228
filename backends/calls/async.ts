// Calls on the helper's threads.

import type { CType, FunctionType, StringType } from "../../signature/types.ts";
import type { Pin } from "../../signature/values/pin.ts";
import { frame } from "../native/frame.ts";
import { frameAddress, helper } from "../native/helper.ts";
import { pinNew } from "../native/pins.ts";
import { type Block, rewind, scratch } from "../native/scratch.ts";
import { context, keepProcessAlive } from "../threads/context.ts";
import { Handler } from "../threads/handler.ts";
import { type Job, jobs } from "../threads/events.ts";
import { resultRecipe, stackRecipe } from "../threads/recipe.ts";
import { actionOf, type Binding, checkCount, checkOpen } from "./binding.ts";
import { readResult } from "./interpret.ts";
import { LastingKeeper, pinText } from "./keepers.ts";
import { originOf, type Owner } from "./owners.ts";
import { type CallKeeper, writeCall } from "./passing.ts";
import { afterCalls, type Failure } from "./status.ts";

/** Keeps things until it is closed. */
export class AsyncKeeper extends LastingKeeper implements CallKeeper {
  readonly #numbers: boolean;
  readonly #handlers: Handler[] = [];
  /** The plain addresses among the arguments. */
  readonly addresses: bigint[] = [];

  constructor(numbers: boolean) {
    super();
    this.#numbers = numbers;
  }

  override text(text: string, encoding: StringType): Pin {
    return pinText(text, encoding);
  }

  override function(fn: (...args: never[]) => unknown, type: FunctionType): Pin {
    const handler = new Handler(type, fn, { numbers: this.#numbers });
    this.#handlers.push(handler);
    return handler.pin;
  }

  override keep(pointer: Pin | bigint, type: CType): void {
    if (typeof pointer === "bigint") this.addresses.push(pointer);
    else super.keep(pointer, type);
  }

  reserve(size: number): Block {
    // Windows wants copies aligned to 16 bytes, which an ArrayBuffer need not be.
    const pin = pinNew(size + 15);
    const offset = -pin.word & 15;
    this.kept.push(pin);
    return { view: pin.view, offset, address: pin.word + offset };
  }

  close(): void {
    for (const handler of this.#handlers) handler.close();
  }
}

class AsyncCall implements Job {
  failure: Failure | undefined = undefined;
  readonly binding: Binding;
  readonly keeper: AsyncKeeper;
  readonly outcome = Promise.withResolvers<unknown>();
  afterwards: (() => void)[] | undefined = undefined;

  constructor(binding: Binding) {
    this.binding = binding;
    this.keeper = new AsyncKeeper(binding.numbers);
  }

  finish(): void {
    try {
      if (this.failure !== undefined) throw this.failure.error;
      const image = { view: frame, offset: 0, address: frameAddress() };
      this.outcome.resolve(readResult(this.binding, image));
    } catch (error) {
      this.outcome.reject(error);
    }
    this.keeper.close();
    keepProcessAlive(-1);
    this.afterwards?.forEach((task) => task());
  }
}

function submit(call: AsyncCall, args: readonly unknown[]): void {
  const { binding } = call;
  const { signature, target, throughDyncall, release } = binding;
  checkCount(binding, args.length);
  const image = writeCall(signature, args, call.keeper, actionOf(binding));
  checkOpen(binding);
  if (release) checkOpen(release);
  const recipe = resultRecipe(signature);
  const steps = recipe.length === 0 ? 0 : stackRecipe(recipe);
  const home = context();
  const send = helper.submit();
  const id = jobs.add(call);
  const road = throughDyncall ? 1 : 0;
  if (send(home, id, image.address, target, road, release?.target ?? 0, steps, recipe.length)) {
    return keepProcessAlive(1);
  }
  jobs.remove(id);
  throw new Error(`Cannot ${actionOf(binding)}: the system will not start a thread`);
}

export function callAsync(binding: Binding, args: readonly unknown[]): Promise<unknown> {
  const call = new AsyncCall(binding);
  const mark = scratch.top;
  try {
    submit(call, args);
  } catch (error) {
    call.keeper.close();
    call.outcome.reject(error);
  } finally {
    rewind(mark);
  }
  return call.outcome.promise;
}

/** Those that are made through such an owner, or that were given an address in a closed library. */
function pendingCalls(isOf: (owner: Owner) => boolean): AsyncCall[] {
  return (jobs.values() as AsyncCall[]).filter(({ binding: { owner, release }, keeper }) =>
    isOf(owner) || (release !== undefined && isOf(release.owner)) ||
    keeper.addresses.some((address) => !originOf(address).owner.open)
  );
}

function afterAll(pending: readonly AsyncCall[], task: () => void): void {
  let waitingFor = pending.length + 1;
  const done = (): void => {
    if (--waitingFor === 0) afterCalls(task);
  };
  for (const call of pending) (call.afterwards ??= []).push(done);
  done();
}

/** Runs `task` once no call, synchronous or async, can be in a closed library's code. */
export function afterRunningCalls(task: () => void): void {
  // A library that is still open holds its own code in memory.
  afterAll(pendingCalls((owner) => !owner.open || !owner.holdsCode), function check() {
    // Until the unload, calls by address can still start.
    const late = pendingCalls((owner) => !owner.open);
    if (late.length === 0) task();
    else afterAll(late, check);
  });
}
