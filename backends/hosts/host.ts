// The little that the library asks of a JavaScript runtime.

/** A type of the runtime's own FFI. */
export type NativeType =
  | "void"
  | "i32"
  | "i64"
  | "u64"
  | "f32"
  | "f64"
  | "pointer"
  | "buffer";

/** A function bound by the runtime's own FFI. Its type is for the caller to know. */
export type NativeFunction = (...args: never[]) => unknown;

/** Binds one symbol of the helper. */
export type Binder = (
  symbol: string,
  parameters: readonly NativeType[],
  result: NativeType,
) => NativeFunction;

/** The runtime's fastest UTF-8 conversions, in one piece of memory. Bad text becomes U+FFFD. */
export interface Codec {
  /** Gives the bytes written. `room` is the memory from `start` on, and is large enough. */
  write(text: string, room: Uint8Array, start: number): number;
  /** A NUL follows the text. A byte-order mark is kept. */
  read(start: number, size: number): string;
}

export interface Host {
  readonly name: "deno" | "bun" | "node";
  /** Whether its JIT passes integers to C cheaply. If not, they go through the frame. */
  readonly fastRegisters: boolean;
  /** Which of two JavaScript engines generated code is tuned for. */
  readonly engine: "v8" | "jsc";
  /** Opens the helper, for good. */
  open(path: string): Binder;
  /** An ArrayBuffer over C's memory, which it never frees. */
  view(address: bigint, size: number): ArrayBuffer;
  codec(memory: Uint8Array, address: number): Codec;
  /**
   * The address of a lasting `void (void)` function that runs `fn` on this thread. Left out where
   * Node-API is the better way in.
   */
  callback?(fn: () => void): bigint;
  /** The address in one of the runtime's own pointer objects, if it has them and this is one. */
  ownPointer?(value: object): bigint | undefined;
  /** An environment variable, if it may be read. */
  env(name: string): string | undefined;
  isWorker(): boolean;
  /**
   * Only in a single-file program: where `node:fs` can read the helper for a target such as
   * "linux-x64", if the program holds it. `url` is where the package keeps that helper.
   */
  readonly embedded?: (target: string, url: URL) => string | undefined;
}
