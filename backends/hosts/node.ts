import { bufferCodec } from "./buffer_codec.ts";
import type { Host, NativeFunction } from "./host.ts";

interface NodeFfi {
  DynamicLibrary: new (path: string) => {
    getFunction(symbol: string, signature: object): NativeFunction;
  };
  toArrayBuffer(address: bigint, size: number, copy: boolean): ArrayBuffer;
}

/** Node warns that the module is experimental, which the user of this library cannot act on. */
function loadQuietly(process: NodeJS.Process): NodeFfi | undefined {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return process.getBuiltinModule?.("node:ffi") as NodeFfi | undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** Undefined if this Node has no FFI. */
export function nodeHost(process: NodeJS.Process): Host | undefined {
  const ffi = loadQuietly(process);
  return ffi && {
    name: "node",
    fastRegisters: false,
    engine: "v8",
    open(path) {
      const library = new ffi.DynamicLibrary(path);
      return (symbol, parameters, result) => {
        // "pointer" takes buffers too, and is the only type that has a fast path for them.
        const types = parameters.map((type) => type === "buffer" ? "pointer" : type);
        return library.getFunction(symbol, { arguments: types, return: result });
      };
    },
    view: (address, size) => ffi.toArrayBuffer(address, size, false),
    codec: bufferCodec,
    env: (name) => process.env[name],
    isWorker: () => !process.getBuiltinModule("node:worker_threads").isMainThread,
  };
}
