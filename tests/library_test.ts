// Loading, searching and freeing libraries.

import assert from "node:assert/strict";
import { copyFileSync, realpathSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { ClosedError, cstring, find, free, load, LoadError, read, readString } from "../mod.ts";
import { SymbolError, write } from "../mod.ts";
import { coldAndHot, collect, eachBackend, fixture, gives } from "./support/mod.ts";
import { givesWhenOptimized, inChild, LIBC, LIBM, libraryFile, LINUX } from "./support/mod.ts";
import { MUSL, refuses, rejects, scratchDirectory, WINDOWS } from "./support/mod.ts";

const SCALARS = fixture("scalars");
const PROVIDER = fixture("provider");

const scratch = scratchDirectory();
test.after(scratch.remove);

/** A copy of a library under another name, which the system loads afresh. */
function copyOf(path, name) {
  copyFileSync(path, join(scratch.path, name));
  return join(scratch.path, name);
}

test("a source is a path, a URL, a list, or a choice by platform", () => {
  const odd = copyOf(PROVIDER, libraryFile("né 100% #1"));
  const sources = [PROVIDER, odd, pathToFileURL(odd), ["absent", PROVIDER, SCALARS]];
  const others = { linux: SCALARS, darwin: SCALARS, win32: SCALARS };
  for (
    const source of [...sources, ...sources.map((s) => ({ ...others, [process.platform]: s }))]
  ) {
    using library = load(source);
    assert.equal(library.bind("provided_value", ")i")(), 41);
  }
});

test("path is the file really loaded", () => {
  using library = load(["absent", PROVIDER]);
  using libm = load(LIBM);
  using again = load(libm.path);
  assert.equal(realpathSync(library.path), realpathSync(PROVIDER));
  assert.notEqual(libm.path, basename(libm.path));
  assert.equal(find(again, "pow"), find(libm, "pow"));
});

if (LINUX) {
  test("a short name, a versioned name and a linker script's name all load", () => {
    for (const name of ["m", "libm.so", "libm.so.6"]) {
      using libm = load(name);
      assert.equal(libm.bind("sqrt", "d)d")(9), 3);
    }
  });

  test("a short name finds a library that has only a versioned file", () => {
    copyOf(PROVIDER, "libversioned.so.1");
    const path = inChild(({ ffi }) => ffi.load("versioned").path, null, {
      env: { LD_LIBRARY_PATH: [scratch.path, process.env.LD_LIBRARY_PATH ?? []].flat().join(":") },
    });
    assert.equal(basename(path), "libversioned.so.1");
  });
}

test("the working directory is searched only for a path", () => {
  inChild(
    ({ ffi, assert, support }, file) => {
      for (const name of ["provider", file]) support.refuses(() => ffi.load(name), ffi.LoadError);
      assert.ok(ffi.load(`./${file}`).has("provided_value"));
    },
    basename(PROVIDER),
    { cwd: dirname(PROVIDER) },
  );
});

test("a LoadError lists each thing tried, with the system's reason", () => {
  const junk = join(scratch.path, libraryFile("junk"));
  writeFileSync(junk, "This is not a library.\n".repeat(10));
  const error = refuses(() => load(["absent", junk]), LoadError, libraryFile("absent"), junk);
  assert.equal(error.name, "LoadError");
  if (LINUX) assert.match(error.message, /No such file.*(invalid ELF header|Exec format)/s);
  const elsewhere = WINDOWS ? { linux: "c" } : { win32: "msvcrt" };
  refuses(() => load(elsewhere), LoadError, process.platform);
});

test("a source of the wrong kind is refused", () => {
  const sources = [5, true, [5], `${PROVIDER}\0`, new URL("data:,")];
  for (const source of sources) refuses(() => load(source), TypeError, /^Cannot load/);
});

if (!WINDOWS) {
  test("a library's symbols serve others only when it is loaded as global", () => {
    inChild(({ ffi, assert, support }) => {
      const [provider, dependent] = ["provider", "dependent"].map((name) => support.fixture(name));
      ffi.load(provider);
      support.refuses(() => ffi.load(dependent), ffi.LoadError, "provided_value");
      assert.equal(ffi.load().has("provided_value"), false);
      ffi.load(provider, { global: true });
      assert.equal(ffi.load(dependent).bind("dependent_value", ")i")(), 42);
      assert.equal(ffi.load().has("provided_value"), true);
    });
  });
}

if (LINUX) {
  test("lazy loads a library that has unresolved functions", () => {
    using library = load(fixture("dependent"), { lazy: true });
    assert.equal(library.bind("independent_value", ")i")(), 1);
  });
}

test("has, find and symbols agree", () => {
  using library = load(SCALARS);
  const symbols = library.symbols();
  for (const name of ["add", "id_p", "data_int"]) assert.ok(symbols.includes(name));
  // One is static, and the other is imported.
  for (const name of ["calls", "malloc"]) assert.ok(!symbols.includes(name));
  assert.equal(new Set(symbols).size, symbols.length);
  for (const name of symbols) assert.ok(library.has(name) && find(library, name) > 0n, name);
  for (const name of ["absent", "calls", "constructor"]) {
    assert.equal(library.has(name), false);
    const error = refuses(() => find(library, name), SymbolError, `"${name}"`, "scalars");
    assert.equal(error.name, "SymbolError");
  }
  refuses(() => find(library, "add\0more"), TypeError);
  for (const name of [5, ""]) refuses(() => find(library, name), TypeError);
  refuses(() => find({}, "add"), TypeError);
});

test("a system library lists its symbols", () => {
  using libc = load(LIBC);
  const symbols = libc.symbols();
  assert.ok(symbols.length > 500 && symbols.includes("strlen") && symbols.includes("qsort"));
});

test("exported data is read and written through find", () => {
  using library = load(copyOf(SCALARS, libraryFile("data")));
  const [int, pointer, array] = ["int", "pointer", "array"].map((n) => find(library, `data_${n}`));
  assert.deepEqual(
    [read(int, "i"), read(pointer, "Z"), readString(array), read(array, "z[9]")],
    [42, "pointed to", "in place", "in place"],
  );
  using text = cstring("replaced");
  write(int, "i", -7);
  write(pointer, "Z", text);
  const { get_data_int, get_data_pointer } = library.bind("get_data_int()i;get_data_pointer()Z;");
  assert.deepEqual([get_data_int(), get_data_pointer()], [-7, "replaced"]);
});

test("free unloads, and is harmless twice", () => {
  const path = copyOf(SCALARS, libraryFile("unloaded"));
  const [first, second] = [load(path), load(path)];
  first.bind("count", ")v")();
  free(first);
  free(first);
  first[Symbol.dispose]();
  assert.equal(second.bind("calls_made", ")i")(), 1);
  free(second);
  using again = load(path);
  // musl never unloads.
  assert.equal(again.bind("calls_made", ")i")(), MUSL ? 1 : 0);
});

eachBackend("after free, a library's functions throw, cold or hot", async ({ load }) => {
  // This keeps the code in memory, so only a check can refuse.
  using keeper = load(SCALARS);
  const library = load(SCALARS);
  const [cold, hot] = [1, 2].map(() => library.bind("add", "ii)i"));
  const variadic = library.bind("count", "i_.)v");
  const withInt = variadic.varargs("i");
  const site = () => hot(1, 2);
  givesWhenOptimized(site, 3);
  free(library);
  const uses = [site, () => cold(1, 2), () => withInt(1, 2), () => variadic.varargs("d")(1, 2)];
  uses.push(() => find(library, "add"), () => library.bind("add", "ii)i"), () => library.symbols());
  coldAndHot(() => uses.forEach((use) => refuses(use, ClosedError, /^Cannot .*scalars.*freed/)));
  await rejects(hot.async(1, 2), ClosedError);
  assert.equal(keeper.bind("add", "ii)i")(1, 2), 3);
});

test("an address is refused once its library is gone, and works while that stays loaded", () => {
  inChild(({ ffi, assert, support }) => {
    for (const backend of Object.values(support.BACKENDS)) {
      const { load, call, bind, CallVM } = ffi.withBackend(backend);
      const [keeper, library] = [1, 2].map(() => load(support.fixture("scalars")));
      const address = ffi.find(library, "add");
      const bound = bind(address, "ii)i");
      const uses = [() => bound(1, 2), () => call(address, "ii)i", 1, 2)]
        .concat(() => bind(address, "ii)i")(1, 2), () => new CallVM().call(address, "ii)i", 1, 2));
      for (const use of uses) support.gives(use, 3);
      ffi.free(library);
      for (const use of uses) support.gives(use, 3);
      ffi.free(keeper);
      if (support.MUSL) {
        for (const use of uses) support.gives(use, 3);
        continue;
      }
      for (const use of uses) support.refuses(use, ffi.ClosedError, "freed");
      support.refuses(() => bind(address, "ii)i"), ffi.ClosedError);
      using again = load(support.fixture("scalars"));
      assert.equal(call(ffi.find(again, "add"), "ii)i", 1, 2), 3);
    }
  });
});

if (LINUX && !MUSL) {
  test("finding a symbol through the process too does not hide that it was freed", () => {
    inChild(({ ffi, support }) => {
      const library = ffi.load(support.fixture("provider"), { global: true });
      const address = ffi.find(library, "provided_value");
      ffi.load().has("provided_value");
      ffi.find(ffi.load(), "provided_value");
      ffi.free(library);
      support.refuses(() => ffi.call(address, ")i"), ffi.ClosedError);
    });
  });
}

test("a file URL that names no file is refused in this library's words", () => {
  for (const url of ["file://[/x", "file:///a%2Fb.so"]) {
    refuses(() => load(url), TypeError, "Cannot load: a library's URL must be a file: URL");
  }
});

test("a getter that frees the library stops the call", () => {
  inChild(({ ffi, support }) => {
    for (const backend of Object.values(support.BACKENDS)) {
      for (const rounds of [0, support.HOT_AFTER + 3]) {
        const library = ffi.load(support.fixture("scalars"), { backend });
        const id = library.bind("id_i", "{n:i})i");
        support.coldAndHot(() => id({ n: 1 }), rounds);
        const freeing = Object.defineProperty({}, "n", { get: () => (ffi.free(library), 1) });
        support.refuses(() => id(freeing), ffi.ClosedError);
      }
    }
  });
});

test("a callback can be called at an address where a freed library was", () => {
  inChild(({ ffi, assert, support }) => {
    ffi.callback(")v", () => {});
    const library = ffi.load(support.fixture("roomy"));
    for (const name of library.symbols()) ffi.find(library, name);
    ffi.free(library);
    for (let i = 0; i < 20_000; i++) {
      const { address } = ffi.callback(")i", () => i);
      if (address % 4096n === 0n) assert.equal(ffi.call(address, ")i"), i);
    }
  });
});

test("garbage collection never unloads a library", async () => {
  const add = load(copyOf(SCALARS, libraryFile("dropped"))).bind("add", "ii)i");
  const data = find(load(copyOf(SCALARS, libraryFile("dropped_too"))), "data_int");
  await collect();
  gives(() => [add(1, 2), read(data, "i")], [3, 42]);
});

test.run();
