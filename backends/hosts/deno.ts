import type { Host, NativeFunction } from "./host.ts";

type Permission = { name: "ffi" } | { name: "env"; variable: string };

/** The part of the `Deno` global that is used. */
export interface DenoGlobal {
  readonly build: { readonly os: string; readonly arch: string };
  readonly env: { get(name: string): string | undefined };
  readonly permissions: {
    querySync(permission: Permission): { state: string };
    requestSync(permission: Permission): { state: string };
  };
  dlopen(path: string, symbols: object): { symbols: Record<string, NativeFunction> };
  readonly UnsafePointer: { create(address: bigint): object; value(pointer: object): bigint };
  readonly UnsafePointerView: { getArrayBuffer(pointer: object, size: number): ArrayBuffer };
}

export function denoHost(Deno: DenoGlobal): Host {
  // A grant for some paths only would fail later, at the first use of a pointer.
  if (Deno.permissions.requestSync({ name: "ffi" }).state !== "granted") {
    throw new Error("Cannot call C: run Deno with --allow-ffi, not limited to any paths");
  }
  return {
    name: "deno",
    fastRegisters: true,
    engine: "v8",
    open: (path) => (symbol, parameters, result) =>
      Deno.dlopen(path, { [symbol]: { parameters, result } }).symbols[symbol],
    view: (address, size) =>
      Deno.UnsafePointerView.getArrayBuffer(Deno.UnsafePointer.create(address), size),
    ownPointer(value) {
      try {
        return BigInt.asUintN(64, Deno.UnsafePointer.value(value));
      } catch {
        return undefined;
      }
    },
    env(variable) {
      const { state } = Deno.permissions.querySync({ name: "env", variable });
      return state === "granted" ? Deno.env.get(variable) : undefined;
    },
    isWorker: () => "WorkerGlobalScope" in globalThis,
  };
}
