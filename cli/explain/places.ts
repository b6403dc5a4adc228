// Where each argument and the result travel, in words.

import { type Abi, isPromoted, type Move, type Passing } from "../../signature/abi/plan.ts";
import { type AggregateNamer, declare } from "../../signature/spell.ts";
import type { Signature } from "../../signature/types.ts";
import { columns, count } from "../output.ts";

function placeOf({ bank, at }: Move, registers: Abi["results"], abi: Abi): string {
  return bank === "stack" ? `stack+${at + abi.homeSpace}` : registers[bank][at];
}

function placesOf({ moves }: Passing, registers: Abi["results"], abi: Abi): string {
  const names = moves.map((move) => placeOf(move, registers, abi));
  if (moves.every(({ offset }) => offset === 0)) return names.join(" and ");
  const bytes = ({ offset, size }: Move): string =>
    size === 1 ? `byte ${offset}` : `bytes ${offset}-${offset + size - 1}`;
  return moves.map((move, i) => `${names[i]} (${bytes(move)})`).join(", ");
}

function promotionOf(signature: Signature, index: number): string {
  const { kind, size } = signature.parameters[index];
  if (isPromoted(signature, index)) return ", as a double";
  const isSmall = (kind === "integer" || kind === "bool") && size < 4;
  return index >= signature.fixed && isSmall ? ", as an int" : "";
}

export function describePlaces(signature: Signature, abi: Abi, namer: AggregateNamer): string {
  const plan = abi.plan(signature);
  const rows = plan.parameters.map((passing, i) => {
    const place = placesOf(passing, abi.arguments, abi);
    return [
      `argument ${i + 1}${i < signature.fixed ? "" : " (...)"}`,
      declare(signature.parameters[i], "", namer),
      passing.indirect ? `a copy, whose address is in ${place}` : place + promotionOf(signature, i),
    ];
  });
  const result = plan.result.indirect
    ? `the caller's memory, whose address is in ${placesOf(plan.result, abi.arguments, abi)}`
    : placesOf(plan.result, abi.results, abi);
  const lines = [
    columns([...rows, ["result", declare(signature.result, "", namer), result]], "  "),
  ];
  if (signature.variadic && abi.name === "sysv-x64") {
    lines.push("  al holds at least the number of xmm registers used.");
  }
  if (plan.stackSize > 0) {
    const home = abi.homeSpace === 0 ? "" : `, after ${abi.homeSpace} of home space`;
    const size = count(plan.stackSize, "byte");
    lines.push(`  The stack holds ${size}${home}, counted from the stack pointer at the call.`);
  }
  return lines.join("\n");
}
