// The one function by which C enters JS, and what it does for each kind of event.

import { ATTENTION, CALLING, calls, type Failure, runDeferred } from "../calls/status.ts";
import { EVENT, EVENT_ID, EVENT_JOB, STATUS, words } from "../native/frame.ts";

// See Event in dyncall/frame.h.
const CALLBACK = 0;
const FOREIGN_CALLBACK = 1;
const CALLBACK_RETIRED = 2;
const ANSWERED = 4;

/** Deno, which has the least room, overflows its stack at about twice this. */
const MAX_DEPTH = 200;
const TOO_DEEP = `Cannot run a callback: the limit of ${MAX_DEPTH} nested ones is reached`;

/** Small numbers for objects that C refers to. */
class Registry<T> {
  readonly #items: (T | undefined)[] = [];
  readonly #free: number[] = [];

  add(item: T): number {
    const id = this.#free.pop() ?? this.#items.length;
    this.#items[id] = item;
    return id;
  }

  get(id: number): T {
    return this.#items[id]!;
  }

  remove(id: number): T {
    const item = this.#items[id]!;
    this.#items[id] = undefined;
    this.#free.push(id);
    return item;
  }

  values(): T[] {
    return this.#items.filter((item) => item !== undefined);
  }
}

/** A callback, whose arguments and result are in the frame. */
export interface Responder {
  respond(): void;
  fallBack(): void;
  readonly onError: ((error: unknown) => void) | undefined;
}

/** An async call, whose result is in the frame when it finishes. */
export interface Job {
  failure: Failure | undefined;
  finish(): void;
}

export const responders: Registry<Responder> = new Registry();
export const jobs: Registry<Job> = new Registry();

function reportUncaught(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

/** Deals with a callback's error, and gives the failure of the call being served. */
function fail(
  responder: Responder,
  error: unknown,
  isInCall: boolean,
  failure: Failure | undefined,
): Failure | undefined {
  try {
    if (responder.onError === undefined) throw error;
    responder.onError.call(undefined, error);
  } catch (unhandled) {
    if (isInCall) (failure ??= { error: unhandled, silenced: new Set() }).silenced.add(responder);
    else reportUncaught(unhandled);
  }
  // Last, as onError may make calls, which use the frame.
  responder.fallBack();
  return failure;
}

function respond(
  responder: Responder,
  isInCall: boolean,
  failure: Failure | undefined,
): Failure | undefined {
  try {
    if (failure !== undefined && failure.silenced.has(responder)) responder.fallBack();
    else if (calls.depth <= MAX_DEPTH) responder.respond();
    else throw new RangeError(TOO_DEEP);
    return failure;
  } catch (error) {
    return fail(responder, error, isInCall, failure);
  }
}

/** `job` is the async call that another thread was serving, if any. */
function runCallback(responder: Responder, job: Job | undefined): void {
  const status = words[STATUS];
  let { failure } = calls;
  // The calls that the callback makes start afresh.
  words[STATUS] = 0;
  calls.failure = undefined;
  calls.depth++;
  try {
    if (job === undefined) failure = respond(responder, (status & CALLING) !== 0, failure);
    else job.failure = respond(responder, true, job.failure);
  } finally {
    calls.depth--;
    calls.failure = failure;
    const needsAttention = failure !== undefined || calls.deferred.length > 0;
    words[STATUS] = needsAttention && status !== 0 ? status | ATTENTION : status;
    if (needsAttention && status === 0) setTimeout(runDeferred, 0);
  }
}

function serveMessage(event: number, id: number): void {
  if (event === FOREIGN_CALLBACK) {
    const job = words[EVENT_JOB];
    runCallback(responders.get(id), job < 0 ? undefined : jobs.get(job));
  } else if (event === CALLBACK_RETIRED) responders.remove(id);
  else jobs.remove(id).finish();
}

/** Runs a callback that C has made on this thread. */
export function answer(): void {
  runCallback(responders.get(words[EVENT_ID]), undefined);
  words[EVENT] = ANSWERED;
}

/** `afterMessage` follows each event that came through the queue. It must leave the frame alone. */
export function dispatcher(afterMessage: () => void): () => void {
  return () => {
    const event = words[EVENT];
    if (event === CALLBACK) return answer();
    serveMessage(event, words[EVENT_ID]);
    afterMessage();
  };
}
