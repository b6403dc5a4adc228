// Integers, floats, bools and addresses: exact, or refused.

import assert from "node:assert/strict";
import { test } from "uvu";
import { alloc, read } from "../mod.ts";
import { coldAndHot, eachBackend, fixture, gives, givesWhenOptimized } from "./support/mod.ts";
import { LONG_SIZE, needsCompiler, refuses } from "./support/mod.ts";

const SCALARS = fixture("scalars");
const BITS = { c: 8, s: 16, i: 32, j: LONG_SIZE * 8, l: 64 };

const identity = (library, code, options) => library.bind(`id_${code}`, `${code})${code}`, options);

eachBackend("every integer type takes its whole range and nothing more", ({ load }) => {
  using library = load(SCALARS);
  for (const code of "cCsSiIjJlL") {
    const id = identity(library, code);
    const span = 1n << BigInt(BITS[code.toLowerCase()]);
    const low = code === code.toLowerCase() ? -span / 2n : 0n;
    const high = low + span - 1n;
    const asResult = "jJlL".includes(code) ? BigInt : Number;
    const forms = (n) => Number.isSafeInteger(Number(n)) ? [n, Number(n)] : [n];
    coldAndHot(() => {
      for (const value of [low, low + 1n, 0n, 1n, high / 2n + 1n, high].flatMap(forms)) {
        assert.equal(id(value), asResult(value));
      }
      assert.equal(id(-0), asResult(0));
      for (const value of [low - 1n, high + 1n].flatMap(forms)) {
        refuses(() => id(value), RangeError, `must be from ${low} to ${high}, got ${value}`);
      }
    });
  }
});

eachBackend("a character type takes one ASCII character", ({ load }) => {
  using library = load(SCALARS);
  const [signed, unsigned] = [identity(library, "c"), identity(library, "C")];
  gives(() => [signed("A"), unsigned("\x7f"), signed("\0"), unsigned("7")], [65, 127, 0, 55]);
});

eachBackend("an unsigned int stays unsigned when optimized", ({ load }) => {
  using library = load(SCALARS);
  const widen = library.bind("widen", "I)L");
  const id = identity(library, "I");
  givesWhenOptimized(() => widen(0x80000000), 0x80000000n);
  givesWhenOptimized(() => widen(0xff00ff00), 0xff00ff00n);
  givesWhenOptimized(() => id(0xff00ff00), 0xff00ff00);
});

eachBackend("64-bit integers are exact, and an unsafe number is refused", ({ load }) => {
  using library = load(SCALARS);
  const id = identity(library, "l");
  givesWhenOptimized(() => id(2n ** 53n + 1n), 2n ** 53n + 1n);
  givesWhenOptimized(() => id(-(2n ** 63n)), -(2n ** 63n));
  givesWhenOptimized(() => id(-(2 ** 53 - 1)), -(2n ** 53n - 1n));
  for (const unsafe of [2 ** 60, 2 ** 53, -(2 ** 53)]) {
    refuses(() => id(unsafe), RangeError, "a safe integer or a bigint");
  }
});

eachBackend("addresses are exact, and NULL is null", ({ load }) => {
  using library = load(SCALARS);
  const id = identity(library, "p");
  gives(() => [id(null), id(0n), id(1n), id(2n ** 53n + 1n)], [null, null, 1n, 2n ** 53n + 1n]);
  givesWhenOptimized(() => id(0xffffffff80000123n), 0xffffffff80000123n);
  givesWhenOptimized(() => id(2n ** 64n - 1n), 2n ** 64n - 1n);
});

eachBackend("a bool is always a boolean", ({ load }) => {
  using library = load(SCALARS);
  const negate = library.bind("negate", "B)B");
  gives(() => [negate(true), negate(false), negate(1), negate(0)], [false, true, false, true]);
  givesWhenOptimized(() => negate(false), true);
  givesWhenOptimized(() => negate(true), false);
});

eachBackend("only a narrow result's own bits count", ({ load }) => {
  using library = load(SCALARS);
  const { low_bool, low_c, low_S } = library.bind({ low_bool: "L)B", low_c: "L)c", low_S: "L)S" });
  gives(() => [low_bool(0x1234ff00), low_c(0x12345680), low_S(0x1234ffff)], [false, -128, 65535]);
});

eachBackend("narrow arguments are extended as clang expects", ({ load }) => {
  using library = load(fixture("scalars", { compiler: "clang" }));
  const { up_signed, up_unsigned } = library.bind({ up_signed: "c)i", up_unsigned: "C)i" });
  const checkRefusals = () => {
    refuses(() => up_signed(200), RangeError);
    refuses(() => up_unsigned(-128), RangeError);
  };
  checkRefusals();
  givesWhenOptimized(() => up_signed(-128), -128);
  givesWhenOptimized(() => up_unsigned(200), 200);
  checkRefusals();
}, needsCompiler("clang"));

eachBackend("floats keep NaN, -0 and the infinities, and a float is rounded", ({ load }) => {
  using library = load(SCALARS);
  const [float, double] = [identity(library, "f"), identity(library, "d")];
  const special = [NaN, -0, 0, Infinity, -Infinity, 2 ** -149];
  const doubles = [...special, Number.MAX_VALUE, Number.MIN_VALUE, 0.1];
  gives(() => special.map((value) => float(value)), special);
  gives(() => doubles.map((value) => double(value)), doubles);
  const largest = (2 - 2 ** -23) * 2 ** 127;
  gives(() => [float(0.1), float(-1e-60), float(3.4028235e38)], [Math.fround(0.1), -0, largest]);
  givesWhenOptimized(() => double(-0), -0);
  givesWhenOptimized(() => float(NaN), NaN);
});

eachBackend("a NaN with any payload is still a number", ({ load }) => {
  using library = load(SCALARS);
  // An engine that keeps pointers in NaNs must not be handed such bits as they are.
  const fromBits = library.bind("from_bits", "L)d");
  const bits = new BigUint64Array([2n ** 64n - 1n]);
  givesWhenOptimized(() => fromBits(2n ** 64n - 1n), NaN);
  gives(() => [fromBits(0xfffc000000001234n), read(bits, "d"), read(bits, "f")], [NaN, NaN, NaN]);
});

eachBackend("narrow arguments on the stack each arrive", ({ load }) => {
  using library = load(SCALARS);
  const spill = library.bind("spill", "llllllllcsil*l)v");
  const values = [1n, 2n, 3n, 4n, 5n, 6n, 7n, 8n, -9n, -1000n, -100_000n, -(2n ** 60n)];
  gives(() => {
    const out = new BigInt64Array(12);
    spill(...values, out);
    return [...out];
  }, values);
});

eachBackend("variadic arguments get C's promotions", ({ load }) => {
  using library = load(SCALARS);
  const collect = library.bind("collect", "*dZ_.fBcCsS)i");
  gives(() => {
    const out = new Float64Array(6);
    return [collect(out, "diiiii", 0.1, true, -128, 255, -32768, 65535), ...out];
  }, [6, Math.fround(0.1), 1, -128, 255, -32768, 65535]);
  const out = new Float64Array(6);
  refuses(() => collect(out, "", 1e39, true, 0, 0, 0, 0), RangeError, "argument 3 (float)");
  refuses(() => collect(out, "", 0, true, 128, 0, 0, 0), RangeError, "argument 5 (char)");
});

eachBackend('int64: "number" gives numbers, and refuses unsafe ones after the call', ({ load }) => {
  using library = load(SCALARS);
  const calls = library.bind("calls_made", ")i");
  const [l, L, j, J] = [..."lLjJ"].map((code) => identity(library, code, { int64: "number" }));
  const most = Number.MAX_SAFE_INTEGER;
  coldAndHot(() => {
    assert.deepEqual([l(most), l(-most), L(most), j(-5n), J(5), l(0)], [
      most,
      -most,
      most,
      -5,
      5,
      0,
    ]);
    const before = calls();
    refuses(() => l(2n ** 53n), RangeError, 'Cannot call "id_l": the result', `${2 ** 53}`);
    refuses(() => l(-(2n ** 53n)), RangeError, "the result");
    refuses(() => L(2n ** 64n - 1n), RangeError, "the result");
    assert.equal(calls(), before + 3);
  });
  assert.equal(identity(library, "p", { int64: "number" })(5n), 5n);
});

test('read and alloc take int64: "number" too', () => {
  const options = { int64: "number" };
  const bytes = new BigInt64Array([-7n, 2n ** 53n]);
  gives(() => read(bytes, "l", 0, options), -7);
  gives(() => read(bytes, "l"), -7n);
  coldAndHot(() => refuses(() => read(bytes, "l", 8, options), RangeError));
  const cell = alloc("{n:L}", { n: 9n }, options);
  gives(() => cell.value, { n: 9 });
});

test.run();
