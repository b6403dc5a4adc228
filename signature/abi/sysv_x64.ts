// System V x86-64 (Linux, Intel macOS): section 3.2.3 of the psABI.

import { leavesOf } from "../layout.ts";
import { type CType, LP64, type Signature } from "../types.ts";
import { type Abi, byPointer, byValue, type Passing, type Plan, Slots, slotSize } from "./plan.ts";

const GPRS = ["rdi", "rsi", "rdx", "rcx", "r8", "r9"];
const FPRS = ["xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7"];

/** The bank of each eightbyte, or null for class MEMORY. */
function classify(type: CType): ("gpr" | "fpr")[] | null {
  if (type.size > 16) return null;
  const banks: ("gpr" | "fpr")[] = type.size > 8 ? ["fpr", "fpr"] : ["fpr"];
  for (const { type: leaf, offset } of leavesOf(type)) {
    if (offset % leaf.align !== 0) return null;
    if (leaf.kind !== "float") banks.fill("gpr", offset >> 3, (offset + leaf.size + 7) >> 3);
  }
  return banks;
}

function plan({ parameters, result }: Signature): Plan {
  const slots = new Slots();

  const passResult = (type: CType): Passing => {
    const banks = classify(type);
    if (banks === null) return byPointer({ bank: "gpr", at: slots.gpr++ });
    return byValue(...new Slots().inRegisters(banks, slotSize(type)));
  };

  const pass = (type: CType): Passing => {
    const banks = classify(type);
    const gprs = banks?.filter((bank) => bank === "gpr").length ?? 0;
    const fits = banks !== null && slots.gpr + gprs <= GPRS.length &&
      slots.fpr + banks.length - gprs <= FPRS.length;
    if (fits) return byValue(...slots.inRegisters(banks, slotSize(type)));
    return byValue(slots.onStack(slotSize(type)));
  };

  return {
    result: result.kind === "void" ? byValue() : passResult(result),
    parameters: parameters.map(pass),
    stackSize: slots.stackSize,
  };
}

export const sysvX64: Abi = {
  name: "sysv-x64",
  model: LP64,
  arguments: { gpr: GPRS, fpr: FPRS },
  results: { gpr: ["rax", "rdx"], fpr: ["xmm0", "xmm1"] },
  homeSpace: 0,
  plan,
};
