// All that is known of a function when it is bound.

import type { Plan } from "../../signature/abi/plan.ts";
import { ClosedError } from "../../signature/errors.ts";
import type { Signature } from "../../signature/types.ts";
import type { Site } from "../../signature/values/refusal.ts";
import { abi } from "../hosts/current.ts";
import { isInLibrary } from "../native/loader.ts";
import type { Owner } from "./owners.ts";

/** A function, whichever backend calls it. */
export interface Callee {
  readonly name: string;
  readonly address: bigint;
  readonly signature: Signature;
  readonly owner: Owner;
  /** Bound through its library, and so closed with it even if the code stays in memory. */
  readonly endsWithOwner: boolean;
}

/** A function that the helper calls. */
export interface Binding extends Callee {
  /** The address, as the helper takes it. */
  readonly target: number;
  readonly throughDyncall: boolean;
  readonly errno: boolean;
  readonly numbers: boolean;
  /** What frees a string result. */
  readonly release: Binding | undefined;
}

const plans = new WeakMap<Signature, Plan>();

export function planOf(signature: Signature): Plan {
  let plan = plans.get(signature);
  if (plan === undefined) plans.set(signature, plan = abi.plan(signature));
  return plan;
}

export function actionOf({ name }: Callee): string {
  return `call ${JSON.stringify(name)}`;
}

export function argumentSite(action: string, index: number): Site {
  return { action, subject: `argument ${index + 1}`, path: "" };
}

export function resultSite(action: string): Site {
  return { action, subject: "the result", path: "" };
}

export function checkCount(callee: Callee, count: number): void {
  const { parameters: { length }, open } = callee.signature;
  if (count === length) return;
  const wanted = `${length} argument${length === 1 ? "" : "s"}`;
  const hint = open && count > length ? "; give the types of the others with varargs()" : "";
  throw new TypeError(`Cannot ${actionOf(callee)}: it takes ${wanted}, got ${count}${hint}`);
}

export function checkOpen(callee: Callee, action?: string): void {
  const { owner } = callee;
  if (owner.open || (!callee.endsWithOwner && isInLibrary(Number(callee.address)))) return;
  throw new ClosedError(`Cannot ${action ?? actionOf(callee)}: ${owner.name} has been freed`);
}
