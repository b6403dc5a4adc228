// Reads and writes values of one type in memory: by the interpreter at first, then by generated code.

import type { CType } from "../../signature/types.ts";
import { bytesAt } from "../../signature/values/buffers.ts";
import { decode } from "../../signature/values/decode.ts";
import { encode } from "../../signature/values/encode.ts";
import type { Pin } from "../../signature/values/pin.ts";
import { checkStillThere } from "../../signature/values/pointers.ts";
import type { Site } from "../../signature/values/refusal.ts";
import { LastingKeeper } from "../calls/keepers.ts";
import { at } from "../calls/passing.ts";
import { canCompile } from "../evaluate.ts";
import { Code, HOT_AFTER } from "../generate/compile.ts";
import { contiguous, isPlain } from "../generate/places.ts";
import { Reading } from "../generate/read.ts";
import { store } from "../generate/store.ts";
import { Taking } from "../generate/take.ts";
import { host } from "../hosts/current.ts";
import { frame, IMAGE, POINTER_SLOT, STACK_CAPACITY } from "../native/frame.ts";
import { frameAddress, helper } from "../native/helper.ts";
import { type Block, withBlock } from "../native/scratch.ts";
import { readerFor } from "../native/strings.ts";
import { keepAlive } from "./keep_alive.ts";
import { OwningKeeper } from "./owning.ts";

const READ: Site = { action: "read", subject: "the value", path: "" };
const WRITE: Site = { action: "write", subject: "the value", path: "" };

/** The frame's stack area is free whenever JS runs, so values pass through it. */
const STAGE = IMAGE.stack;

export function viewOf(address: bigint, size: number): Uint8Array {
  if (address < 0n || address + BigInt(size) > Number.MAX_SAFE_INTEGER) {
    throw new RangeError(
      `Cannot reach ${size} bytes at ${address}n: no memory is that high or low`,
    );
  }
  try {
    // Runtimes forget the address of an empty buffer.
    return new Uint8Array(host().view(address, Math.max(size, 1)), 0, size);
  } catch (cause) {
    throw new RangeError(`Cannot reach ${size} bytes at ${address}n: the runtime refuses`, {
      cause,
    });
  }
}

/** The source of a copy between the stage and `offset` bytes past `address`. */
function transfer(code: Code, direction: "read" | "write", size: number): string {
  const base = frameAddress();
  const copy = code.constant(helper[direction]());
  return `${code.constant(frame)}.setBigUint64(${POINTER_SLOT}, address, true);
    ${copy}(${base + POINTER_SLOT}, offset, ${base + STAGE}, ${size});`;
}

/** Places have been checked by the caller. Each method is shadowed by generated code when hot. */
export class Access {
  readonly type: CType;
  readonly #numbers: boolean;
  readonly #uses = { readPinned: 0, readAt: 0, writePinned: 0, writeAt: 0 };

  constructor(type: CType, numbers: boolean) {
    this.type = type;
    this.#numbers = numbers;
  }

  #turnsHot(method: "readPinned" | "readAt" | "writePinned" | "writeAt"): boolean {
    return ++this.#uses[method] === HOT_AFTER && this.type.size <= STACK_CAPACITY && canCompile();
  }

  #decode(view: DataView, offset: number): unknown {
    return at(READ, () => decode(this.type, view, offset, readerFor(this.#numbers)));
  }

  #finishRead<T>(code: Code, view: string, start: string | number, parameter: string): T {
    const reading = new Reading(code, contiguous(view, start, this.type.size), this.#numbers);
    const value = reading.value(this.type, 0, READ);
    if (!isPlain(this.type)) code.add(`${code.constant(keepAlive)}(${parameter});`);
    code.add(`return ${value};`);
    return code.finish("read", [parameter, "offset"]);
  }

  readPinned(pin: Pin, offset: number): unknown {
    if (this.#turnsHot("readPinned")) {
      const code = new Code();
      this.readPinned = this.#finishRead(code, code.local("pin.view"), "offset", "pin");
    }
    const value = this.#decode(pin.view, offset);
    // The strings that were read are the pin's to keep.
    keepAlive(pin);
    return value;
  }

  readAt(address: bigint, offset: number): unknown {
    const { size } = this.type;
    if (size > STACK_CAPACITY) {
      return this.#decode(new DataView(viewOf(address + BigInt(offset), size).buffer), 0);
    }
    if (this.#turnsHot("readAt")) {
      const code = new Code();
      code.add(transfer(code, "read", size));
      this.readAt = this.#finishRead(code, code.constant(frame), STAGE, "address");
    }
    frame.setBigUint64(POINTER_SLOT, address, true);
    helper.read()(frameAddress() + POINTER_SLOT, offset, frameAddress() + STAGE, size);
    return this.#decode(frame, STAGE);
  }

  #encode(value: unknown, { view, offset }: Block, keeper: LastingKeeper): void {
    at(WRITE, () => encode(this.type, value, view, offset, keeper));
    keeper.verify(WRITE.action);
  }

  writePinned(pin: Pin, offset: number, value: unknown): void {
    const { type } = this;
    if (this.#turnsHot("writePinned") && isPlain(type)) {
      const code = new Code();
      const slowly = code.constant(Access.prototype.writePinned.bind(this));
      code.add(`if (pin.owned !== undefined) return ${slowly}(pin, offset, value);`);
      const parts = new Taking(code).parts(type, "value", WRITE);
      code.add(`${code.constant(checkStillThere)}(pin, "write");`);
      store(code, parts, contiguous(code.local("pin.view"), "offset", type.size));
      this.writePinned = code.finish("write", ["pin", "offset", "value"]);
    }
    // Values are encoded aside, so that a refusal leaves the memory as it was.
    withBlock(type.size, (block) => {
      const owning = typeof pin.content === "object" ? new OwningKeeper() : undefined;
      this.#encode(value, block, owning ?? new LastingKeeper());
      checkStillThere(pin, WRITE.action);
      pin.bytes.set(bytesAt(block.view, block.offset, type.size), offset);
      owning?.handTo(pin, type.size);
    });
  }

  writeAt(address: bigint, offset: number, value: unknown): void {
    const { type } = this;
    if (this.#turnsHot("writeAt") && isPlain(type)) {
      const code = new Code();
      const parts = new Taking(code).parts(type, "value", WRITE);
      store(code, parts, contiguous(code.constant(frame), STAGE, type.size));
      code.add(transfer(code, "write", type.size));
      this.writeAt = code.finish("write", ["address", "offset", "value"]);
    }
    withBlock(type.size, (block) => {
      this.#encode(value, block, new LastingKeeper());
      frame.setBigUint64(POINTER_SLOT, address, true);
      helper.write()(frameAddress() + POINTER_SLOT, offset, block.address, type.size);
    });
  }
}
