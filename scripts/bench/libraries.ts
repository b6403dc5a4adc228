// The fixture, as each contestant loads it.

import process from "node:process";
import koffi from "koffi";
import { load } from "../../mod.ts";
import { own, type Untyped } from "./own_ffi.ts";

const path = process.argv[2];

// By default it refuses more than 256 at once.
koffi.config({ ...koffi.config(), max_async_calls: 2048 });

export const fixture = load(path);
export const koffiFixture = koffi.load(path);

export function ownFunction(
  name: string,
  ...rest: Parameters<typeof own.bind> extends [string, string, ...infer R] ? R : never
): Untyped {
  return own.bind(path, name, ...rest);
}
