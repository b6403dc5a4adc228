// Runs generated cases against their compiled library, and lists what went wrong.

import { alignOf, callback, cstring, find, offsetOf, readString, sizeOf, view } from "../../mod.ts";
import { HOT_AFTER } from "../support/backends.ts";
import { Random } from "../support/random.ts";
import { aggregatesOf, argumentLeaves, resultLeaves } from "./c_source.ts";
import { spell } from "./types.ts";
import { difference, toJs } from "./values.ts";

const ROUNDS = HOT_AFTER + 3;
/** C checks on every round; JS, whose checks are slow, at the start and around the change. */
const jsChecks = (round) => round < 2 || round >= HOT_AFTER - 2;

const VERDICT_WORDS = 6;

function words(library, symbol, count) {
  const bytes = view(find(library, symbol), count * 4);
  return new Uint32Array(bytes.buffer, bytes.byteOffset, count);
}

function differs(known, actual, path) {
  if (known === null) return actual === undefined ? null : `${path} is ${actual}, not undefined`;
  const read = (pointer, type) => readString(pointer, { type });
  return difference(known.type, known.value, actual, path, read);
}

/** Keeps the first fault of each case, from JS or C. The libraries take turns, a round each. */
class Findings {
  #faults = new Map();
  #cases;
  #verdicts;

  constructor(libraries, cases) {
    this.#cases = cases;
    const count = cases.length * VERDICT_WORDS;
    this.#verdicts = libraries.map((library) => words(library, "verdicts", count).fill(0));
  }

  note(n, round, fault) {
    if (fault === null || this.#faults.has(n)) return;
    this.#faults.set(n, `case ${n}, ${this.#cases[n].signature}, call ${round + 1}: ${fault}`);
  }

  /** `leavesOf(case)` are the leaves that C has checked. */
  readVerdict(n, round, leavesOf) {
    const at = n * VERDICT_WORDS;
    const turns = this.#verdicts.length;
    const verdicts = this.#verdicts[round % turns];
    const runs = verdicts[at];
    if (runs !== Math.floor(round / turns) + 1) this.note(n, round, `C has run ${runs} times`);
    if (verdicts[at + 2] === 0) return;
    const [wrong, , low, high] = verdicts.subarray(at + 2);
    const { path, value } = leavesOf(this.#cases[n])[wrong - 1];
    const bits = (BigInt(high) << 32n | BigInt(low)).toString(16);
    this.note(n, round, `C got ${path} as the bits 0x${bits}, not ${value}`);
  }

  /**
   * Each round goes through all the cases. Calling one case many times running would hide an
   * argument that is never written, since the last call's would still be in its place.
   */
  run(step, leavesOf) {
    for (let round = 0; round < ROUNDS; round++) {
      for (let n = 0; n < this.#cases.length; n++) {
        if (this.#faults.has(n)) continue;
        try {
          step(n, round);
          this.readVerdict(n, round, leavesOf);
        } catch (error) {
          this.note(n, round, error.stack);
        }
      }
    }
    return this.list();
  }

  list() {
    return [...this.#faults.values()];
  }
}

function bindCallees(library, cases) {
  const random = new Random("argument forms");
  return cases.map(({ signature, parameters }, n) => ({
    fn: library.bind(`callee${n}`, signature),
    args: parameters.map(({ type, value }) => toJs(random, type, value)),
  }));
}

export function checkCalls(library, cases) {
  const findings = new Findings([library], cases);
  const callees = bindCallees(library, cases);
  return findings.run((n, round) => {
    const actual = callees[n].fn(...callees[n].args);
    if (jsChecks(round)) findings.note(n, round, differs(cases[n].result, actual, "result"));
  }, argumentLeaves);
}

/** All the cases are in flight at once. */
export async function checkAsyncCalls(library, cases) {
  const findings = new Findings([library], cases);
  await Promise.all(
    bindCallees(library, cases).map(async ({ fn, args }, n) => {
      try {
        const actual = await fn.async(...args);
        findings.readVerdict(n, 0, argumentLeaves);
        findings.note(n, 0, differs(cases[n].result, actual, "result"));
      } catch (error) {
        findings.note(n, 0, error.stack);
      }
    }),
  );
  return findings.list();
}

/** One callback a case serves all the libraries, since making it hot is most of the work. */
export function checkCallbacks(libraries, cases) {
  const findings = new Findings(libraries, cases);
  const random = new Random("result forms");
  let round = 0;
  let deliveries = 0;
  const callers = cases.map(({ signature, parameters, result }, n) => {
    const answer = result ? toJs(random, result.type, result.value, cstring) : undefined;
    const handler = callback(signature, (...args) => {
      deliveries++;
      if (args.length !== parameters.length) findings.note(n, round, `${args.length} arguments`);
      for (let i = 0; jsChecks(round) && i < parameters.length; i++) {
        findings.note(n, round, differs(parameters[i], args[i], `argument${i + 1}`));
      }
      return answer;
    });
    const turns = libraries.map((library) => library.bind(`caller${n}`, `^(${signature})v`));
    return { turns, handler };
  });
  try {
    return findings.run((n, current) => {
      round = current;
      deliveries = 0;
      callers[n].turns[round % libraries.length](callers[n].handler);
      if (deliveries !== 1) findings.note(n, round, `JS was called ${deliveries} times`);
    }, resultLeaves);
  } finally {
    for (const { handler } of callers) handler.close();
  }
}

export function checkLayouts(library, cases) {
  const types = aggregatesOf(cases);
  const total = types.reduce((sum, type) => sum + 2 + type.members.length, 0);
  const theirs = [...words(library, "layouts", total + 1)];
  return types.flatMap((type) => {
    const text = spell(type);
    const offsets = type.members.map((_, i) => offsetOf(text, type.names?.[i] ?? i));
    const ours = [sizeOf(text), alignOf(text), ...offsets].join();
    const wanted = theirs.splice(0, 2 + offsets.length).join();
    return ours === wanted ? [] : [`${text}: size, alignment, offsets ${ours}, not ${wanted}`];
  });
}
