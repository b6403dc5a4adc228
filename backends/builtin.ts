// The two backends that call through the helper. They differ only in how an image becomes a call.

import { parseSignatureFor } from "../signature/parse.ts";
import { isAggregate, type Signature } from "../signature/types.ts";
import { describe } from "../signature/values/refusal.ts";
import type { Backend, CallOptions, CallRequest, PreparedCall } from "./backend.ts";
import { callAsync } from "./calls/async.ts";
import { actionOf, type Binding, type Callee } from "./calls/binding.ts";
import { originOf } from "./calls/owners.ts";
import { shellFor } from "./generate/shell.ts";
import { abi } from "./hosts/current.ts";

const RELEASE = parseSignatureFor("p)v", abi.model);

/** The function at an address, with what is known of where that came from. */
export function calleeAt(address: bigint, signature: Signature): Callee {
  const { name, owner } = originOf(address);
  return { name, address, signature, owner, endsWithOwner: false };
}

export class BuiltinBackend implements Backend {
  readonly name: "direct" | "dyncall";

  constructor(name: "direct" | "dyncall") {
    this.name = name;
  }

  bindingFor(callee: Callee, { errno, int64, release }: CallOptions): Binding {
    const { name, address, signature, owner, endsWithOwner } = callee;
    const target = Number(address);
    if (target > Number.MAX_SAFE_INTEGER) {
      throw new RangeError(`Cannot ${actionOf(callee)}: no code is at so high an address`);
    }
    if (abi.name === "win-x64" && signature.thiscall && isAggregate(signature.result)) {
      const what = "a member function that returns a struct or union";
      throw new TypeError(`Cannot ${actionOf(callee)}: ${what} is not supported on Windows`);
    }
    return {
      name,
      address,
      signature,
      owner,
      endsWithOwner,
      target,
      throughDyncall: this.name === "dyncall",
      errno: errno === true,
      numbers: int64 === "number",
      release: release === undefined ? undefined : this.bindingFor(calleeAt(release, RELEASE), {}),
    };
  }

  prepareCallee(callee: Callee, options: CallOptions): PreparedCall {
    const binding = this.bindingFor(callee, options);
    return { call: shellFor(binding), async: (...args) => callAsync(binding, args) };
  }

  prepare({ address, name, signature, options }: CallRequest): PreparedCall {
    return this.prepareCallee({ ...calleeAt(address, signature), name }, options);
  }
}

/**
 * The default backend, as an object: for a backend of your own to hand calls on to.
 *
 * @example
 * ```ts
 * import { type Backend, directBackend } from "dyncall-ts";
 *
 * const counting: Backend = {
 *   name: "counting",
 *   prepare(request) {
 *     console.count("functions bound");
 *     return directBackend.prepare(request);
 *   },
 * };
 * ```
 */
export const directBackend: Backend = new BuiltinBackend("direct");

/**
 * The backend that makes each call with dyncall, as an object.
 *
 * @example
 * ```ts
 * import { dyncallBackend, load } from "dyncall-ts";
 *
 * load("m", { backend: dyncallBackend }).bind("sqrt", "d)d")(9); // 3
 * ```
 */
export const dyncallBackend: Backend = new BuiltinBackend("dyncall");

export function resolveBackend(choice: unknown): Backend {
  if (choice === "direct") return directBackend;
  if (choice === "dyncall") return dyncallBackend;
  if (typeof (choice as Backend | null)?.prepare === "function") return choice as Backend;
  const wanted = '"direct", "dyncall" or an object with a prepare method';
  throw new TypeError(`Cannot use the backend: it must be ${wanted}, got ${describe(choice)}`);
}
