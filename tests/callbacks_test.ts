// Callbacks on their own thread: their life, their errors, and errno.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "uvu";
import { ClosedError, cstring, read } from "../mod.ts";
import { coldAndHot, collect, eachBackend, gives, givesWhenOptimized } from "./support/mod.ts";
import { isError, LIBC, refuses, thrownBy, WINDOWS } from "./support/mod.ts";
import { THREADS } from "./threads/cases.ts";
import { open } from "./threads/functions.ts";

const eachWithFixture = (name, body) =>
  eachBackend(name, ({ backend }) => body(open(THREADS, backend)));

const thrower = (error) => () => {
  throw error;
};

eachWithFixture("a function calls back, hot", ({ c, callback }) => {
  gives(() => c.apply((n) => n + 1, 41), 42);
  using next = callback("i)i", (n) => n + 1);
  givesWhenOptimized(() => c.apply(next, 41), 42);
});

eachWithFixture("a stored callback changes what optimized code reads", ({ c, callback }) => {
  let count = 0;
  using counting = callback("i)i", (n) => count += n);
  c.store(counting);
  givesWhenOptimized(() => {
    const before = count;
    return c.fire(1) - before + (count - before);
  }, 2);
});

eachWithFixture("a callback outlives its JS references", async ({ c, callback }) => {
  c.store(callback("i)i", (n) => n * 3));
  await collect();
  assert.equal(c.fire(5), 15);
});

eachWithFixture("a callback closes itself, twice, and answers", ({ c, callback }) => {
  gives(() => {
    const once = callback("i)i", () => {
      once.close();
      once.close();
      using _successor = callback("){d[5]}", () => [[1, 2, 3, 4, 5]]);
      return 5;
    });
    return c.apply(once, 0);
  }, 5);
});

eachWithFixture("a closed callback cannot be passed", ({ c, callback }) => {
  let disposed;
  {
    using scoped = disposed = callback("i)i", (n) => n);
    gives(() => c.apply(scoped, 1), 1);
  }
  coldAndHot(() => refuses(() => c.apply(disposed, 1), ClosedError, "argument 1", "closed"));
});

eachBackend("a comparator's error reaches the caller, and the next sort works", ({ load }) => {
  const qsort = load(LIBC).bind("qsort", "pLL^(pp)i)v");
  const error = new Error("no order");
  coldAndHot(() => {
    const numbers = new Int32Array([3, 1, 2]);
    assert.equal(thrownBy(() => qsort(numbers, 3, 4, thrower(error))), error);
    qsort(numbers, 3, 4, (a, b) => read(a, "i") - read(b, "i"));
    assert.deepEqual([...numbers], [1, 2, 3]);
  });
});

eachWithFixture("whatever is thrown comes out as it is", ({ c }) => {
  for (const thrown of [undefined, null, 0, "text", { plain: true }]) {
    coldAndHot(() => assert.equal(thrownBy(() => c.apply(thrower(thrown), 1)), thrown));
  }
});

eachWithFixture("an error silences only its callback, for only that call", ({ c, callback }) => {
  const ran = [];
  const failAt = (bad) => (n) => (ran.push(n), n === bad ? assert.fail(`call ${n}`) : n + 10);
  using even = callback("i)i", failAt(2), { fallback: -7 });
  using odd = callback("i)i", failAt(5));
  coldAndHot(() => {
    ran.length = 0;
    const results = new Int32Array(8).fill(99);
    assert.throws(() => c.alternate(even, odd, results, 8), { message: "call 2" });
    assert.deepEqual([...results], [10, 11, -7, 13, -7, 0, -7, 0]);
    assert.deepEqual(ran, [0, 1, 2, 3, 5]);
  });
});

eachWithFixture("an error belongs to the innermost call", ({ c }) => {
  const [outer, inner] = [new Error("outer"), new Error("inner")];
  coldAndHot(() => {
    const seen = [];
    const nesting = () =>
      seen.push(c.apply((n) => n, 4), thrownBy(() => c.apply(thrower(inner), 0)));
    const error = thrownBy(() => c.alternate(thrower(outer), nesting, new Int32Array(2), 2));
    assert.deepEqual([error, seen], [outer, [4, inner]]);
    assert.equal(thrownBy(() => c.apply(() => c.apply(thrower(inner), 0), 0)), inner);
    assert.equal(c.apply(nesting, 0), 4);
  });
});

eachWithFixture("a bad result is an error, and C gets the fallback", ({ c, callback }) => {
  const bad = [["1", TypeError], [undefined, TypeError], [1.5, RangeError], [2 ** 31, RangeError]];
  for (const [value, type] of [...bad, [Promise.resolve(1), TypeError]]) {
    using wrong = callback("i)i", () => value, { fallback: -1 });
    coldAndHot(() => {
      c.apply(() => 1, 0);
      refuses(() => c.apply(wrong, 0), type, 'callback "i)i"', "the result");
      assert.equal(c.last_result(), -1);
    });
  }
});

eachWithFixture("a struct that is bad halfway gives C the whole fallback", ({ c, callback }) => {
  for (const fallback of [undefined, [[5, 4, 3, 2, 1]]]) {
    using wrong = callback("){d[5]}", () => [[1, 2, 3, "4", 5]], { fallback });
    coldAndHot(() => {
      const out = new Float64Array(5).fill(99);
      refuses(() => c.fetch_big(wrong, out), TypeError, "the result");
      assert.deepEqual([...out], fallback?.[0] ?? [0, 0, 0, 0, 0]);
    });
  }
});

eachBackend("a result cannot be or hold a JS string", ({ callback, call }) => {
  using kept = cstring("kept");
  for (const [signature, wrap] of [[")Z", (x) => x], ["){iZ}", (x) => [1, x]]]) {
    using owned = callback(signature, () => wrap(kept));
    gives(() => call(owned.address, signature), wrap("kept"));
    using loose = callback(signature, () => wrap("loose"));
    coldAndHot(() => refuses(() => call(loose.address, signature), TypeError, "cstring"));
    refuses(() => callback(signature, () => 0, { fallback: wrap("loose") }), TypeError, "cstring");
  }
});

eachWithFixture("with onError, errors go there and nowhere else", ({ c, callback }) => {
  const errors = [];
  // Its own call must not overwrite the fallback.
  const onError = (error) => errors.push(c.apply(() => 55, 0) && error.message);
  using failing = callback("i)i", (n) => assert.fail(`call ${n}`), { fallback: 7, onError });
  gives(() => {
    const results = new Int32Array(3);
    c.alternate(failing, failing, results, 3);
    return [[...results], errors.splice(0)];
  }, [[7, 7, 7], ["call 0", "call 1", "call 2"]]);
});

eachWithFixture("what onError throws, the call throws", ({ c, callback }) => {
  const error = new Error("from onError");
  using failing = callback("i)i", thrower(1), { fallback: 7, onError: thrower(error) });
  assert.equal(thrownBy(() => c.apply(failing, 0)), error);
  assert.equal(c.last_result(), 7);
});

eachBackend("bad options are refused", ({ callback }) => {
  const fn = () => 0;
  refuses(() => callback("i)i", null), TypeError, "must be a function");
  refuses(() => callback("i)i", fn, { wait: false }), TypeError, "void");
  refuses(() => callback("i)v", fn, { fallback: 0 }), TypeError, "no fallback");
  refuses(() => callback("i)i", fn, { fallback: 2 ** 31 }), RangeError, "the fallback");
  refuses(() => callback("i)i", fn, { onError: "log" }), TypeError, "onError");
  refuses(() => callback("i)i", fn, { waits: true }), TypeError, "waits");
});

eachBackend("int64 applies to a callback's arguments", ({ callback, call }) => {
  const errors = [];
  const options = { int64: "number", onError: (error) => errors.push(error) };
  using typeOf = callback("l)B", (n) => n === 2 ** 40, options);
  gives(() => call(typeOf.address, "l)B", 2n ** 40n), true);
  assert.equal(call(typeOf.address, "l)B", 2n ** 60n), false);
  isError(errors[0], RangeError, "argument 1");
});

eachWithFixture("errno is the call's own", ({ c, library }) => {
  const quiet = library.bind("waiting", ")i", { errno: true });
  const withErrno = (value, errno, lastError) => ({ value, errno, ...WINDOWS && { lastError } });
  gives(() => {
    const failed = c.fail_with(77, null);
    const cleared = quiet();
    const afterJs = c.fail_with(78, () => c.fail_with(5, null).value + existsSync("no/such/file"));
    return [failed, cleared, afterJs];
  }, [withErrno(-1, 77, 1077), withErrno(0, 0, 0), withErrno(-1, 78, 1078)]);
  let number = 0;
  givesWhenOptimized(() => c.fail_with(++number, null).errno - number, 0);
});

test.run();
