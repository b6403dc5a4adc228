// This thread's link to the helper's threads, made when the first callback or async call needs it.

import { host, nodeProcess } from "../hosts/current.ts";
import { ENTRY, frame } from "../native/frame.ts";
import { frameAddress, helperPath, lazily } from "../native/helper.ts";
import { answer, dispatcher } from "./events.ts";

/** See dyncall/node_api.c. */
interface Addon {
  attach?(frame: number, isWorker: boolean, dispatcher: () => void): number | undefined;
  hold(context: number, on: boolean): void;
  pause(context: number, on: boolean): void;
  exiting(context: number): void;
}

/** How long other threads' messages may keep timers and I/O waiting, in milliseconds. */
const TURN = 4;

// Noted now, before a test can fake it and stall the queue; read later, as Deno loads it slowly.
const immediate = Object.getOwnPropertyDescriptor(globalThis, "setImmediate");

/** Gives what to call after each message. Runtimes go on serving for as long as more arrive. */
function takingTurns(pause: (on: boolean) => void): () => void {
  const later: (task: () => void) => void = immediate?.value ?? immediate?.get?.call(globalThis) ??
    setTimeout;
  let end = 0;
  const resume = (): void => {
    end = performance.now() + TURN;
    pause(false);
  };
  return () => {
    if (performance.now() < end) return;
    pause(true);
    later(resume);
  };
}

const link = lazily((): { address: number; addon: Addon } => {
  const process = nodeProcess();
  const module = { exports: {} as Addon };
  const shared = frameAddress();
  process.dlopen(module, helperPath());
  const addon = module.exports;
  const isWorker = host().isWorker();
  const afterMessage = takingTurns((on) => addon.pause(context(), on));
  const address = addon.attach?.(shared, isWorker, dispatcher(afterMessage));
  if (address === undefined) {
    throw new Error("Cannot make callbacks or async calls: this runtime lacks part of Node-API");
  }
  frame.setBigUint64(ENTRY, host().callback?.(answer) ?? 0n, true);
  // First, as any other exit handler may join a thread that is waiting for a callback.
  if (!isWorker) process.prependListener("exit", () => addon.exiting(address));
  return { address, addon };
});

/** The address of the helper's record of this thread. */
export function context(): number {
  return link().address;
}

let reasons = 0;

/** Adds or takes away a reason for the event loop to go on. */
export function keepProcessAlive(change: 1 | -1): void {
  reasons += change;
  if (reasons === (change > 0 ? 1 : 0)) link().addon.hold(context(), change > 0);
}
