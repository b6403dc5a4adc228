// The helper's functions, bound on first use. Addresses are numbers here; see dyncall/frame.h.

import { host } from "../hosts/current.ts";
import type { Binder, NativeFunction, NativeType } from "../hosts/host.ts";
import { bytes } from "./frame.ts";
import { locateHelper } from "./locate.ts";
import { VERSION, VERSION_NUMBER } from "./target.ts";

/** Makes a value when it is first asked for. */
export function lazily<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => value ??= make();
}

const place = lazily(locateHelper);

export const helperPath = (): string => place().path;

const binder = lazily((): Binder => {
  const { path, advice } = place();
  let bind: Binder;
  let version: number;
  try {
    bind = host().open(path);
    version = bind("dt_version", [], "f64")() as number;
  } catch (cause) {
    throw new Error(`Cannot open the helper ${path}: ${advice}`, { cause });
  }
  if (version === VERSION_NUMBER) return bind;
  const found = [1e6, 1e3, 1].map((unit) => Math.floor(version / unit) % 1000).join(".");
  throw new Error(
    `Cannot use the helper ${path}: it is version ${found}, not ${VERSION}; ${advice}`,
  );
});

const shapes = new Map<string, NativeFunction>();

/** One symbol of the helper, bound once for each way of calling it. */
export function bindHelper(
  symbol: string,
  parameters: readonly NativeType[],
  result: NativeType,
): NativeFunction {
  const key = `${symbol}(${parameters})${result}`;
  let bound = shapes.get(key);
  if (bound === undefined) shapes.set(key, bound = binder()(symbol, parameters, result));
  return bound;
}

type Doubles = (...args: number[]) => number;

/** Most of the helper's functions take only doubles. */
function entry(symbol: string, count: number, result: NativeType): () => Doubles {
  return lazily(() => bindHelper(symbol, Array(count).fill("f64"), result) as Doubles);
}

export const addressOfBytes: () => (bytes: Uint8Array) => number = lazily(() =>
  bindHelper("dt_address_of", ["buffer"], "f64") as (bytes: Uint8Array) => number
);

export const frameAddress: () => number = lazily(() => addressOfBytes()(bytes));

/** `helper.read()(…)` calls `dt_read`. The C sources say what each does. */
export const helper = {
  pushBlock: entry("dt_push_block", 1, "f64"),
  popBlock: entry("dt_pop_block", 0, "void"),
  free: entry("dt_free", 1, "void"),
  read: entry("dt_read", 4, "void"),
  write: entry("dt_write", 4, "void"),
  text: entry("dt_text", 4, "f64"),
  isCleanText: entry("dt_is_clean_text", 2, "i32"),
  shortText: entry("dt_short_text", 2, "i32"),

  callDirect: entry("dt_call_direct", 2, "void"),
  callDyncall: entry("dt_call_dyncall", 3, "void"),
  threadVm: entry("dt_thread_vm", 0, "f64"),
  callErrno: entry("dt_call_errno", 3, "void"),

  libraryOpen: entry("dt_library_open", 3, "f64"),
  libraryClose: entry("dt_library_close", 1, "void"),
  libraryFind: entry("dt_library_find", 2, "f64"),
  libraryPath: entry("dt_library_path", 1, "f64"),
  librarySymbols: entry("dt_library_symbols", 1, "f64"),
  libraryAlternatives: entry("dt_library_alternatives", 1, "f64"),
  libraryScript: entry("dt_library_script", 1, "f64"),
  isInLibrary: entry("dt_is_in_library", 1, "i32"),

  callbackOpen: entry("dt_callback_open", 7, "f64"),
  callbackCode: entry("dt_callback_code", 1, "f64"),
  callbackClose: entry("dt_callback_close", 1, "i32"),
  submit: entry("dt_submit", 8, "i32"),
} as const;
