// Seeded randomness: the same sequence on every runtime.

import process from "node:process";

/** Set by `npm test -- --seed N`. */
export const SEED = Number(process.env.TEST_SEED ?? 1);

export class Random {
  #state = 0x811c9dc5;

  /** Each label gives its own sequence, so that adding a test does not change the others. */
  constructor(label, seed = SEED) {
    for (const character of `${seed}:${label}`) {
      this.#state = Math.imul(this.#state ^ character.codePointAt(0), 0x01000193);
    }
  }

  /** Mulberry32. */
  uint32() {
    let t = this.#state = (this.#state + 0x6d2b79f5) | 0;
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return (t ^ (t >>> 14)) >>> 0;
  }

  uint64() {
    return BigInt(this.uint32()) << 32n | BigInt(this.uint32());
  }

  /** From `low` to `high`, both included. */
  int(low, high) {
    return low + this.uint32() % (high - low + 1);
  }

  chance(probability) {
    return this.uint32() < probability * 2 ** 32;
  }

  /** One element of an array, or one character of a string. */
  pick(choices) {
    return choices[this.int(0, choices.length - 1)];
  }

  /** From `low` to `high` results of `make(index)`. */
  list(low, high, make) {
    return Array.from({ length: this.int(low, high) }, (_, index) => make(index));
  }

  shuffled(items) {
    const copy = [...items];
    for (let i = copy.length - 1; i > 0; i--) {
      const j = this.int(0, i);
      [copy[i], copy[j]] = [copy[j], copy[i]];
    }
    return copy;
  }
}
