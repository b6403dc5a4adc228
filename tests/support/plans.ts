// Call plans as short text, for the classifiers' tests.

import assert from "node:assert/strict";
import { test } from "uvu";
import { parseSignatureFor } from "../../signature/parse.ts";

/**
 * "rdi" is a register, "[8]" a stack offset, and "&" before either a pointer to the value. ":4" is
 * a size other than 8. Consecutive pieces are joined by "+", and copies of one piece by "=".
 */
function render({ moves, indirect }, registers) {
  let end = 0;
  const pieces = moves.map(({ bank, at, offset, size }, i) => {
    const place = bank === "stack" ? `[${at}]` : registers[bank][at];
    const isCopy = i > 0 && offset === moves[i - 1].offset;
    if (!isCopy) assert.equal(offset, end, "The pieces must leave no gap");
    end = offset + size;
    return (i === 0 ? "" : isCopy ? "=" : "+") + place + (size === 8 ? "" : `:${size}`);
  });
  return (indirect ? "&" : "") + pieces.join("");
}

/** Gives a function that registers a test of rows: a signature, its plan, and its stack size. */
export function plansOf(abi) {
  return (name, ...rows) =>
    test(`${abi.name}: ${name}`, () => {
      for (const [signature, expected, stackSize = 0] of rows) {
        const plan = abi.plan(parseSignatureFor(signature, abi.model));
        const parameters = plan.parameters.map((passing) => render(passing, abi.arguments));
        const result = render(plan.result, plan.result.indirect ? abi.arguments : abi.results);
        const actual = [...parameters, ...result ? ["->", result] : []].join(" ");
        assert.equal(`${signature}  ${actual}`, `${signature}  ${expected}`);
        assert.equal(plan.stackSize, stackSize, `The stack size of ${signature}`);
      }
    });
}
