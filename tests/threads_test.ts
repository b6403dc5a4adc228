// Callbacks that native threads call.

import { test } from "uvu";
import { childTest, repeatedTest } from "./threads/cases.ts";

repeatedTest("4 threads get 10,000 answers each", async ({ c, callback, assert }) => {
  let deliveries = 0;
  using twice = callback("i)i", (n) => (deliveries++, n * 2));
  assert.equal(await c.join.async(c.start_asking(twice, 4, 10_000)), 4 * 9_999 * 10_000);
  assert.equal(deliveries, 40_000);
});

repeatedTest("a caller waits until the JS thread is free", async ({ c, callback, assert }) => {
  using answer = callback("i)i", () => 42);
  const crew = c.start_asking(answer, 1, 1);
  c.nap(20);
  assert.equal(c.calls_made(crew), 0);
  assert.equal(await c.join.async(crew), 42);
});

repeatedTest("calls made by promises do not spoil an answer", async ({ c, callback, assert }) => {
  using twice = callback("i)i", (n) => {
    queueMicrotask(() => c.apply(() => -1, 0));
    return c.apply((m) => m * 2, n);
  });
  assert.equal(await c.join.async(c.start_asking(twice, 2, 200)), 2 * 199 * 200);
});

repeatedTest("strings arrive whole, with and without waiting", async (tools) => {
  const { c, callback, assert, until, SMALL, LARGE } = tools;
  const expected = Array.from({ length: 150 }, (_, n) => {
    const text = `name ${n}`;
    const large = { x: n, texts: [null, text], wide: String.fromCharCode(97 + n % 26) };
    return [text, { n, text }, large, 1, 2, 3, 4, 5, 6, text];
  });
  for (const wait of [true, false]) {
    const got = [];
    using listener = callback(`Z${SMALL}${LARGE}iiiiiiZ)v`, (...args) => got.push(args), { wait });
    const crew = c.start_structs(listener, 150);
    // Joining here shows that the thread does not wait, and that its strings are gone.
    if (wait) await c.join.async(crew);
    else c.join(crew);
    await until(() => got.length === 150);
    assert.deepEqual(got, expected);
  }
});

repeatedTest("a producer is held at 16,384 deliveries", async ({ c, callback, assert, until }) => {
  let next = 0;
  using listener = callback("i)v", (n) => assert.equal(n, next++), { wait: false });
  const crew = c.start_telling(listener, 1, 40_000);
  while (c.calls_made(crew) < 16_384) c.nap(1);
  c.nap(20);
  assert.equal(c.calls_made(crew), 16_384);
  await until(() => next === 40_000);
  c.join(crew);
});

repeatedTest("a producer is held at 16 MiB", async ({ c, callback, assert, until }) => {
  let next = 0;
  const check = (text) => {
    assert.deepEqual([text.length, text.charCodeAt(0)], [2 ** 20 - 1, 97 + next++ % 26]);
  };
  using listener = callback("Z)v", check, { wait: false });
  const crew = c.start_texts(listener, 24, 2 ** 20);
  while (c.calls_made(crew) < 16) c.nap(1);
  c.nap(20);
  assert.equal(c.calls_made(crew), 16);
  await until(() => next === 24);
  c.join(crew);
});

repeatedTest("timers fire under a flood", async ({ c, callback, assert, sleep }) => {
  for (const wait of [true, false]) {
    let slow = true;
    let sinceTimer = 0;
    let most = 0;
    using listener = callback("i)v", () => {
      if (!slow) return;
      most = Math.max(most, ++sinceTimer);
      if (most > 200) slow = false;
      c.nap(1);
    }, { wait });
    const crew = c.start_telling(listener, 4, -1);
    for (let turns = 0; turns < 8; turns += most > 0 ? 1 : 0) {
      await sleep(1);
      sinceTimer = 0;
    }
    slow = false;
    await c.stop.async(crew);
    assert.ok(most <= 200, `A timer waited for over 200 deliveries, with wait: ${wait}`);
  }
});

repeatedTest("calls made before close are delivered", async ({ c, callback, assert, until }) => {
  const got = [];
  const listener = callback("i)v", (n) => got.push(n), { wait: false });
  c.join(c.start_telling(listener, 1, 3));
  listener.close();
  using _successor = callback("i)v", () => got.push("the wrong callback"));
  await until(() => got.length === 3);
  assert.deepEqual(got, [0, 1, 2]);
});

repeatedTest("a callback closes itself and answers", async ({ c, callback, assert }) => {
  const once = callback("i)i", () => (once.close(), 5));
  assert.equal(await c.join.async(c.start_asking(once, 1, 1)), 5);
});

repeatedTest("an error with no call to throw from is uncaught", async (tools) => {
  const { c, callback, assert, until, process } = tools;
  const uncaught = [];
  const listen = (error) => uncaught.push(error.message);
  process.on("uncaughtException", listen);
  using failing = callback("i)i", (n) => assert.fail(`call ${n}`), { fallback: 7 });
  const sum = await c.join.async(c.start_asking(failing, 1, 3));
  await until(() => uncaught.length === 3);
  process.off("uncaughtException", listen);
  assert.equal(sum, 21);
  assert.deepEqual(uncaught, ["call 0", "call 1", "call 2"]);
});

repeatedTest("onError is given a thread's errors", async ({ c, callback, assert }) => {
  const errors = [];
  using bad = callback("i)i", () => "x", { fallback: 7, onError: (error) => errors.push(error) });
  assert.equal(await c.join.async(c.start_asking(bad, 1, 2)), 14);
  assert.deepEqual(errors.map((error) => error.name), ["TypeError", "TypeError"]);
});

childTest("on its own thread, wait: false runs at once", ({ call, callback, assert }) => {
  let got;
  using listener = callback("i)v", (n) => got = n, { wait: false });
  call(listener.address, "i)v", 3);
  assert.equal(got, 3);
});

test.run();
