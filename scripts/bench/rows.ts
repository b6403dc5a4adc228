// What a row of the benchmark is, and how one is timed.

/** Does the row's work `count` times, and gives a number that depends on all of the results. */
export type Work = (count: number) => number | Promise<number>;

export type Contestant = "ours" | "koffi" | "own" | "limit";

export interface Row {
  readonly name: string;
  /** How many times faster than koffi it is to be on Deno and Bun. */
  readonly target?: number;
  /** Single calls make up the geometric mean. */
  readonly kind?: "call" | "other";
  /** Made only if the row is run. A contestant that cannot do the work is left out. */
  setUp(): Partial<Record<Contestant, Work>>;
}

/** Nanoseconds for the work to be done once. */
export interface Figures extends Partial<Record<Contestant, number>> {
  readonly name: string;
  readonly target?: number;
  readonly kind: "call" | "other";
}

let loops = 0;

/** A loop with source of its own, so that contestants do not share a profile. */
export function each(step: (i: number) => number): Work {
  const body = "let sum = 0; for (let i = 0; i < count; i++) sum += step(i); return sum;";
  return new Function("step", `return (count) => { ${body} } // ${loops++}`)(step);
}

/** A result stored here has really been made, even if the JIT sees that nothing reads it. */
export const sink: { value: unknown } = { value: undefined };

const SLICE_MS = 4;
const ROUNDS = 25;
const WARM_UP_MS = 60;
/** Slow rows get fewer rounds. */
const BUDGET_MS = 2500;

async function milliseconds(work: Work, count: number): Promise<number> {
  const start = performance.now();
  await work(count);
  return performance.now() - start;
}

/** Warms the work up, and gives the count that fills a slice. */
async function calibrate(work: Work): Promise<number> {
  let count = 1;
  for (let spent = 0; spent < WARM_UP_MS;) {
    const time = await milliseconds(work, count);
    spent += time;
    if (time < SLICE_MS) count *= 2;
  }
  // Many short runs have the loop compiled as a function. V8 may otherwise stay in the code that
  // it made to enter the running loop, where any untaken branch costs about 4 ns a turn.
  const short = Math.floor(count / 1000);
  for (let spent = 0; short > 0 && spent < WARM_UP_MS;) spent += await milliseconds(work, short);
  return count;
}

/** The contestants take turns, and each one's best slice counts: noise only ever adds time. */
export async function timeRow({ name, target, kind = "call", setUp }: Row): Promise<Figures> {
  const works = Object.entries(setUp()).filter(([, work]) => work) as [Contestant, Work][];
  const counts: number[] = [];
  for (const [, work] of works) counts.push(await calibrate(work));
  const answers = new Set<number>();
  for (const [, work] of works) answers.add(await work(Math.min(...counts)));
  if (answers.size > 1) throw new Error(`The contestants of "${name}" disagree: ${[...answers]}`);

  const best: Partial<Record<Contestant, number>> = {};
  const deadline = performance.now() + BUDGET_MS;
  for (let round = 0; round < ROUNDS && (round < 5 || performance.now() < deadline); round++) {
    for (const [i, [who, work]] of works.entries()) {
      const time = await milliseconds(work, counts[i]) * 1e6 / counts[i];
      best[who] = Math.min(best[who] ?? Infinity, time);
    }
  }
  return { name, target, kind, ...best };
}
