// Bindings that the command generates on this runtime do real work on it.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inflateSync } from "node:zlib";
import { test } from "uvu";
import { loadManifest } from "../manifest.ts";
import { alloc, callback, load, read, sizeOf, SymbolError } from "../mod.ts";
import { fails, IMPORT, LLVM, output, READS_HEADERS } from "./support/command.ts";
import { SAMPLES, withFiles } from "./support/command.ts";
import { compile, needs, refuses, rejects } from "./support/mod.ts";

const sample = (name) => readFileSync(join(SAMPLES, name), "utf8");
const imported = (directory, file) => import(pathToFileURL(join(directory, file)).href);

function shapesLibrary() {
  return readFileSync(compile("shapes", sample("shapes.h") + sample("shapes.c")));
}

async function useShapes(shapes) {
  assert.deepEqual(shapes.midpoint({ x: 0, y: 2 }, { x: 1, y: 4 }), { x: 0.5, y: 3 });
  const ends = [{ x: 1, y: 1 }, { x: 9, y: 9 }];
  const shape = { name: "wedge", ends, corner: shapes.ROUND, detail: { sides: 3 } };
  assert.equal(shapes.name_length(shape), 5n);
  using visitor = callback(shapes.visitor, ({ x }) => x < 5);
  assert.equal(shapes.walk(alloc(`${shapes.point}[2]`, ends), 2, visitor, null), 1n);
  assert.deepEqual(shapes.next_record({ tag: 1, value: 2n }), { tag: 2, value: 3n });
  const whole = alloc("i");
  shapes.split(7.5, whole);
  assert.equal(whole.value, 7);
  assert.equal(shapes.is_filled(new Uint32Array([1])), true);
  assert.equal(shapes.sum.varargs("iii")(3, 1, 2, 3), 6);
  assert.equal(shapes.new(), 42);
  assert.deepEqual(
    [shapes.SHAPES_VERSION, shapes.SHAPES_MASK, shapes.SHAPES_HALF, shapes.SHAPES_NOWHERE],
    ["1.2", 19, 0.5, 2n ** 64n - 1n],
  );
  assert.deepEqual([sizeOf(shapes.shape), sizeOf(shapes.record)], [56, 9]);
  const missing = shapes.not_in_the_library;
  refuses(() => missing("x"), SymbolError, "not_in_the_library", "libshapes.so");
  refuses(() => missing.address, SymbolError);
  await rejects(missing.async("x"), SymbolError);
}

const withHeader = (header, what) =>
  needs(LLVM !== undefined && existsSync(header), `libclang-dev${what}`);

if (READS_HEADERS) {
  test("a module that version 1 generated still works", () => {
    const files = { "shapes.ts": sample("v1/shapes.ts"), "libshapes.so": shapesLibrary() };
    return withFiles(files, async (directory) => useShapes(await imported(directory, "shapes.ts")));
  });

  withHeader(SAMPLES, "")(
    "a module finds a library beside it, and calls each kind of function",
    () =>
      withFiles({ "a #dir/libshapes.so": shapesLibrary() }, async (cwd) => {
        const library = ["--library", "a #dir/libshapes.so"];
        output(["gen", join(SAMPLES, "shapes.h"), ...library, "-o", "shapes.ts", ...IMPORT], {
          cwd,
        });
        await useShapes(await imported(cwd, "shapes.ts"));
      }),
  );

  withHeader("/usr/include/sqlite3.h", " and libsqlite3-dev")(
    "a query with a row callback",
    () =>
      withFiles({}, async (cwd) => {
        output(["gen", "sqlite3.h", "--library", "sqlite3", "-o", "sqlite.ts", ...IMPORT], { cwd });
        const sqlite = await imported(cwd, "sqlite.ts");
        const [db, statement] = [alloc("p"), alloc("p")];
        assert.equal(sqlite.sqlite3_open(":memory:", db), sqlite.SQLITE_OK);
        const rows = [];
        const exec = (sql) =>
          sqlite.sqlite3_exec(
            db.value,
            sql,
            (_, count, values) => {
              rows.push(read(values, `Z[${count}]`));
              return 0;
            },
            null,
            null,
          );
        exec("create table t(n, s); insert into t values (1, null)");
        sqlite.sqlite3_prepare_v2(db.value, "insert into t values (?, ?)", -1, statement, null);
        sqlite.sqlite3_bind_int64(statement.value, 1, 2n ** 62n);
        sqlite.sqlite3_bind_text(statement.value, 2, "café", -1, sqlite.SQLITE_TRANSIENT);
        assert.equal(sqlite.sqlite3_step(statement.value), sqlite.SQLITE_DONE);
        sqlite.sqlite3_finalize(statement.value);
        assert.equal(exec("select * from t"), sqlite.SQLITE_OK);
        assert.deepEqual(rows, [["1", null], ["4611686018427387904", "café"]]);
        assert.equal(sqlite.sqlite3_close(db.value), sqlite.SQLITE_OK);
      }),
  );

  test("a library keeps its own functions where the runtime has namesakes, as Node has zlib's", () => {
    for (const lazy of [false, true]) {
      const source = `// A library of its own for lazy: ${lazy}.
        int zlibCompileFlags(void) { return -7; }
        int through(void) { return zlibCompileFlags(); }`;
      using library = load(compile("namesake", source, { compiler: "gcc" }), { lazy });
      assert.equal(library.bind("through", ")i")(), -7);
    }
  });

  withHeader("/usr/include/zlib.h", " and zlib1g-dev")(
    "a compression round trip",
    () =>
      withFiles({}, async (cwd) => {
        output(["gen", "/usr/include/zlib.h", "--library", "z", "-o", "zlib.json"], { cwd });
        const { functions: z, types, constants } = await loadManifest(join(cwd, "zlib.json"));
        const text = new TextEncoder().encode("again and ".repeat(200));
        const packed = new Uint8Array(Number(z.compressBound(text.length)));
        const size = alloc(types.uLongf, packed.length);
        assert.equal(z.compress(packed, size, text, text.length), constants.Z_OK);
        assert.ok(size.value < 100);
        assert.deepEqual(new Uint8Array(inflateSync(packed.slice(0, Number(size.value)))), text);

        // zlib refuses a stream whose size is not its own.
        const unpacked = new Uint8Array(text.length);
        const stream = alloc(types.z_stream);
        const buffers = { next_in: packed, avail_in: size.value, next_out: unpacked };
        stream.value = { ...stream.value, ...buffers, avail_out: unpacked.length };
        assert.equal(z.inflateInit_(stream, constants.ZLIB_VERSION, stream.bytes.length), 0);
        assert.equal(z.inflate(stream, constants.Z_FINISH), constants.Z_STREAM_END);
        assert.equal(stream.value.total_out, 2000n);
        z.inflateEnd(stream);
        assert.deepEqual(unpacked, text);
      }),
  );
}

test("without libclang, gen says how to get it", () => {
  const env = { LIBCLANG_PATH: SAMPLES };
  fails(["gen", "math.h", "--library", ""], 1, ["Cannot find libclang", "install it"], { env });
});

test.run();
