// AAPCS64 (Linux arm64): the "Parameter passing" and "Result return" sections.

import { leavesOf } from "../layout.ts";
import { type CType, isAggregate, LP64, type Signature } from "../types.ts";
import { type Abi, byPointer, byValue, type Move, type Passing, type Plan } from "./plan.ts";
import { Slots, slotSize } from "./plan.ts";

const REGISTERS = 8;
/** x8 carries the address of a large result. */
const RESULT_POINTER = { bank: "gpr", at: 8 } as const;

/** How a type would travel if there were registers enough. */
export interface Shape {
  readonly bank: "gpr" | "fpr";
  readonly count: number;
  /** Bytes a register. */
  readonly step: number;
  readonly size: number;
  readonly indirect: boolean;
}

function shapeOf(type: CType): Shape {
  const size = slotSize(type);
  if (type.kind === "float") return { bank: "fpr", count: 1, step: 8, size, indirect: false };
  if (isAggregate(type) && size <= 32) {
    const leaves = leavesOf(type).map((leaf) => leaf.type);
    const step = leaves[0].size;
    const homogeneous = leaves.every((leaf) => leaf.kind === "float" && leaf.size === step);
    if (homogeneous && size <= 4 * step) {
      return { bank: "fpr", count: size / step, step, size, indirect: false };
    }
  }
  if (size > 16) return { bank: "gpr", count: 1, step: 8, size: 8, indirect: true };
  return { bank: "gpr", count: Math.ceil(size / 8), step: 8, size, indirect: false };
}

function inRegisters(slots: Slots, { bank, count, size, step }: Shape): Move[] {
  return slots.inRegisters(Array.from({ length: count }, () => bank), size, step);
}

/** What platforms that build on AAPCS64 do differently. */
export interface Variant {
  readonly variadicsOnStack: boolean;
  spill(slots: Slots, type: CType, shape: Shape): Move;
}

export function planArm64({ parameters, result, fixed }: Signature, variant: Variant): Plan {
  const slots = new Slots();

  const passResult = (shape: Shape): Passing =>
    shape.indirect ? byPointer(RESULT_POINTER) : byValue(...inRegisters(new Slots(), shape));

  const place = (type: CType, shape: Shape, index: number): Move[] => {
    if (index >= fixed && variant.variadicsOnStack) return [slots.onStack(shape.size)];
    if (slots[shape.bank] + shape.count <= REGISTERS) return inRegisters(slots, shape);
    // Once an argument has not fitted a bank, no later one uses it.
    slots[shape.bank] = REGISTERS;
    return [variant.spill(slots, type, shape)];
  };

  return {
    result: result.kind === "void" ? byValue() : passResult(shapeOf(result)),
    parameters: parameters.map((type, index) => {
      const shape = shapeOf(type);
      return { moves: place(type, shape, index), indirect: shape.indirect };
    }),
    stackSize: slots.stackSize,
  };
}

const STANDARD: Variant = {
  variadicsOnStack: false,
  spill: (slots, _type, shape) => slots.onStack(shape.size),
};

export const aapcs64: Abi = {
  name: "aapcs64",
  model: LP64,
  arguments: {
    gpr: ["x0", "x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8"],
    fpr: ["v0", "v1", "v2", "v3", "v4", "v5", "v6", "v7"],
  },
  results: { gpr: ["x0", "x1"], fpr: ["v0", "v1", "v2", "v3"] },
  homeSpace: 0,
  plan: (signature) => planArm64(signature, STANDARD),
};
