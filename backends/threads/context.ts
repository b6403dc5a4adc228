// This thread's link to the helper's threads, made when the first callback or async call needs it.

import { host, nodeProcess } from "../hosts/current.ts";
import { frameAddress, helper, helperPath, lazily } from "../native/helper.ts";
import { dispatch } from "./events.ts";

/** See dyncall/node_api.c. */
interface Addon {
  attach?(frame: number, isWorker: boolean, dispatcher: () => void): number | undefined;
  hold?(context: number, on: boolean): void;
}

const link = lazily(() => {
  const process = nodeProcess();
  const module = { exports: {} as Addon };
  const frame = frameAddress();
  process.dlopen(module, helperPath());
  const { attach, hold } = module.exports;
  const isWorker = host().isWorker();
  const address = attach?.(frame, isWorker, dispatch);
  if (address === undefined || hold === undefined) {
    throw new Error("Cannot make callbacks or async calls: this runtime lacks part of Node-API");
  }
  // A library's exit handler may join a thread that is waiting for a callback.
  const deafen = helper.contextDeafen();
  if (!isWorker) process.on("exit", () => deafen(address));
  return { address, hold };
});

/** The address of the helper's record of this thread. */
export function context(): number {
  return link().address;
}

let reasons = 0;

/** Adds or takes away a reason for the event loop to go on. */
export function keepProcessAlive(change: 1 | -1): void {
  reasons += change;
  if (reasons === (change > 0 ? 1 : 0)) link().hold(context(), change > 0);
}
