// Real functions of the system's libraries, and the signatures that the manual gives as examples.

import assert from "node:assert/strict";
import { type as systemName } from "node:os";
import { test } from "uvu";
import { alloc, cstring, find, read, readString } from "../mod.ts";
import { eachBackend, fixture, gives, inChild, LIBC, LIBM, LINUX, WINDOWS } from "./support/mod.ts";
import { runSource } from "./support/mod.ts";

eachBackend("the example signatures", ({ load }) => {
  using library = load(fixture("scalars"));
  const { count, add, address_of, clear, mixed } = library.bind({
    count: ")v",
    add: "ii)i",
    address_of: "p)l",
    clear: "p)v",
    mixed: "iBcdZ)d",
  });
  gives(() => count(), undefined);
  gives(() => add(2, -5), -3);
  gives(() => address_of(2n ** 64n - 1n), -1n);
  gives(() => mixed(1000, true, "d", 0.5, "four"), 1114.5);
  gives(() => {
    const place = new BigUint64Array([7n]);
    return [clear(place), place[0]];
  }, [undefined, 0n]);
});

test("printf writes to the standard output", () => {
  const { status, stdout, stderr } = runSource(`
    const libc = ffi.load(support.LIBC);
    const count = ffi.call(ffi.find(libc, "printf"), "_eZ_.Zi)i", "%s=%d", "né", -42);
    libc.bind("fflush", "p)i")(null);
    console.log(" " + count);`);
  assert.deepEqual([status, stdout.trim(), stderr], [0, "né=-42 7", ""]);
});

eachBackend("qsort", ({ load }) => {
  using libc = load(LIBC);
  const qsort = libc.bind("qsort", "pLL^(pp)i)v");
  gives(() => {
    const ints = Int32Array.of(3, -1, 2, 0);
    qsort(ints, 4, 4, (a, b) => read(a, "i") - read(b, "i"));
    return [...ints];
  }, [-1, 0, 2, 3]);
});

eachBackend("pow, copysign, fabs and frexp", ({ load, call }) => {
  using libm = load(LIBM);
  const copysign = libm.bind(WINDOWS ? "_copysign" : "copysign", "dd)d");
  const { fabs, frexp } = libm.bind({ fabs: "d)d", frexp: "d*i)d" });
  const [pow, exponent] = [find(libm, "pow"), alloc("i")];
  gives(() => [call(pow, "dd)d", 2, 10), copysign(3, -0), fabs(NaN)], [1024, -3, NaN]);
  gives(() => [frexp(48, exponent), exponent.value, frexp(0.25, exponent), exponent.value], [
    0.75,
    6,
    0.5,
    -1,
  ]);
});

eachBackend("snprintf", ({ load }) => {
  using libc = load(LIBC);
  const snprintf = libc.bind(WINDOWS ? "_snprintf" : "snprintf", "_epLZ_.idZ)i");
  gives(() => {
    const text = new Uint8Array(32);
    return [snprintf(text, 32, "%d %.1f %s", 7, 2.5, "x"), readString(text)];
  }, [7, "7 2.5 x"]);
});

eachBackend("div and ldiv", ({ load }) => {
  using libc = load(LIBC);
  const { div, ldiv } = libc.bind({ div: "ii){quot:i,rem:i}", ldiv: "jj){jj}" });
  gives(() => [div(17, 5), div(-17, 5)], [{ quot: 3, rem: 2 }, { quot: -3, rem: -2 }]);
  gives(() => ldiv(17, 5), [3n, 2n]);
});

eachBackend("inet_ntoa", ({ load }) => {
  using sockets = load(WINDOWS ? "ws2_32" : LIBC);
  const inetNtoa = sockets.bind("inet_ntoa", "{s_addr:I})Z");
  gives(() => inetNtoa({ s_addr: 0x010200c0 }), "192.0.2.1");
});

eachBackend("strtol with its end pointer", ({ load }) => {
  using libc = load(LIBC);
  const strtol = libc.bind("strtol", "Z*pi)j");
  const [text, end] = [cstring("-1fz rest"), alloc("p")];
  gives(
    () => [strtol(text, end, 16), end.value - text.address, readString(end.value)],
    [-31n, 3n, "z rest"],
  );
});

if (!WINDOWS) {
  eachBackend("gmtime_r and strftime", ({ load }) => {
    using libc = load(LIBC);
    const TM = "{sec:i,min:i,hour:i,mday:i,mon:i,year:i,wday:i,yday:i,isdst:i,gmtoff:j,zone:Z}";
    const { gmtime_r, strftime } = libc.bind({ gmtime_r: `*l*${TM})p`, strftime: `pLZ*${TM})L` });
    gives(() => {
      const [tm, text] = [alloc(TM), alloc("z[32]")];
      assert.equal(gmtime_r(alloc("l", 1_000_000_000), tm), tm.address);
      assert.match(tm.value.zone, /^(GMT|UTC)$/);
      return [tm.value.year, tm.value.yday, strftime(text, 32, "%F %T", tm), text.value];
    }, [101, 251, 19n, "2001-09-09 01:46:40"]);
  });

  eachBackend("uname", ({ load }) => {
    using libc = load(LIBC);
    const field = LINUX ? "z[65]" : "z[256]";
    const UTSNAME = `{system:${field},node:${field},release:${field},more:z[3][256]}`;
    const uname = libc.bind("uname", `*${UTSNAME})i`);
    gives(() => {
      const names = alloc(UTSNAME);
      return [uname(names), names.value.system, /^\d+\.\d+/.test(names.value.release)];
    }, [0, systemName(), true]);
  });

  test("this process is a library too", () => {
    const [theirs, ours] = inChild(({ ffi }) => {
      return [ffi.load().bind("getpid", ")i")(), globalThis.process.pid];
    });
    assert.equal(theirs, ours);
  });
}

test.run();
