// Whole programs, each written the best way for its contestant.

import koffi from "koffi";
import { alloc, load } from "../../mod.ts";
import { fixture, koffiFixture, ownFunction } from "./libraries.ts";
import { builtin, own, type Untyped } from "./own_ffi.ts";
import type { Row, Work } from "./rows.ts";
import { OWN_VECTOR, VECTOR } from "./struct_rows.ts";

const ROWS = 200_000;
const CREATE = "create table t (id integer, score real, name text)";
const INSERT = "insert into t values (?, ?, ?)";
const SELECT = "select id, score, name from t";
const NAMES = Array.from({ length: 1000 }, (_, i) => `customer number ${i}`.split("").join(""));
const SQLITE_ROW = 100;
const [READ_WRITE, CREATE_FILE, NO_MUTEX] = [0x2, 0x4, 0x8000];

/** The hot calls of the SQLite workload, as one contestant makes them. */
interface Sqlite {
  bindInt: Untyped;
  bindDouble: Untyped;
  bindText: (statement: never, index: number, text: string) => unknown;
  step: Untyped;
  reset: Untyped;
  columnInt: Untyped;
  columnDouble: Untyped;
  columnText: (statement: never, index: number) => string | null;
  /** Converts a statement's address to what the others take. */
  handle?: Untyped;
}

/** The few calls that open and close are ours for all. */
function sqliteWork(calls: Sqlite): Work {
  const { open, exec, prepare, finalize, close } = load("sqlite3").bind({
    open: { symbol: "sqlite3_open_v2", signature: "Z*piZ)i" },
    exec: { symbol: "sqlite3_exec", signature: "pZppp)i" },
    prepare: { symbol: "sqlite3_prepare_v2", signature: "pZi*pp)i" },
    finalize: { symbol: "sqlite3_finalize", signature: "p)i" },
    close: { symbol: "sqlite3_close", signature: "p)i" },
  });
  const loops = fresh(sqliteLoops)(calls, ROWS, NAMES, SQLITE_ROW);
  const out = alloc("p");
  const using = (db: bigint, sql: string, loop: (statement: never) => number): number => {
    prepare(db, sql, -1, out, null);
    const statement = out.value;
    const result = loop((calls.handle?.(statement) ?? statement) as never);
    finalize(statement);
    return result;
  };
  return times(() => {
    open(":memory:", out, READ_WRITE | CREATE_FILE | NO_MUTEX, null);
    const db = out.value!;
    exec(db, `${CREATE}; begin`, null, null, null);
    using(db, INSERT, loops.insert);
    exec(db, "commit", null, null, null);
    const sum = using(db, SELECT, loops.select);
    close(db);
    return sum;
  });
}

function sqliteLoops(calls: Sqlite, rows: number, names: string[], isRow: number) {
  const { bindInt, bindDouble, bindText, step, reset, columnInt, columnDouble, columnText } = calls;
  return {
    insert(statement: never): number {
      for (let i = 0; i < rows; i++) {
        bindInt(statement, 1, i);
        bindDouble(statement, 2, i / 2);
        bindText(statement, 3, names[i % names.length]);
        step(statement);
        reset(statement);
      }
      return rows;
    },
    select(statement: never): number {
      let sum = 0;
      while (step(statement) === isRow) {
        sum += columnInt(statement, 0) + columnDouble(statement, 1) +
          columnText(statement, 2)!.length;
      }
      return sum;
    },
  };
}

let copies = 0;

/** A copy of a function that uses only its parameters, with a profile of its own. */
function fresh<F extends Untyped>(fn: F): F {
  return new Function(`return ${fn} // ${copies++}`)();
}

function times(once: () => number): Work {
  return (count) => Array.from({ length: count }, once)[0];
}

function ourSqlite(): Sqlite {
  const sqlite = load("sqlite3");
  const bindText = sqlite.bind("sqlite3_bind_text", "piZip)i");
  return {
    bindInt: sqlite.bind("sqlite3_bind_int", "pii)i"),
    bindDouble: sqlite.bind("sqlite3_bind_double", "pid)i"),
    bindText: (statement, index, text) => bindText(statement, index, text, -1, 0xffffffffffffffffn),
    step: sqlite.bind("sqlite3_step", "p)i"),
    reset: sqlite.bind("sqlite3_reset", "p)i"),
    columnInt: sqlite.bind("sqlite3_column_int", "pi)i"),
    columnDouble: sqlite.bind("sqlite3_column_double", "pi)d"),
    columnText: sqlite.bind("sqlite3_column_text", "pi)Z"),
  };
}

function koffiSqlite(path: string): Sqlite {
  const sqlite = koffi.load(path);
  const bindText = sqlite.func("int sqlite3_bind_text(void*, int, const char*, int, intptr_t)");
  return {
    bindInt: sqlite.func("int sqlite3_bind_int(void*, int, int)"),
    bindDouble: sqlite.func("int sqlite3_bind_double(void*, int, double)"),
    bindText: (statement, index, text) => bindText(statement, index, text, -1, -1),
    step: sqlite.func("int sqlite3_step(void*)"),
    reset: sqlite.func("int sqlite3_reset(void*)"),
    columnInt: sqlite.func("int sqlite3_column_int(void*, int)"),
    columnDouble: sqlite.func("double sqlite3_column_double(void*, int)"),
    columnText: sqlite.func("const char* sqlite3_column_text(void*, int)"),
  };
}

function ownSqlite(path: string): Sqlite {
  const isBun = own.runtime === "bun";
  const bind = (name: string, parameters: string[], result: string): Untyped =>
    own.bind(path, `sqlite3_${name}`, [isBun ? "pointer" : "u64", ...parameters], result);
  const bindText = bind("bind_text", ["i32", "text", "i32", "i64"], "i32");
  const columnText = bind("column_text", ["i32"], "pointer");
  return {
    handle: isBun ? Number : undefined,
    bindInt: bind("bind_int", ["i32", "i32"], "i32"),
    bindDouble: bind("bind_double", ["i32", "f64"], "i32"),
    bindText: (statement, index, text) => bindText(statement, index, own.text(text), -1, -1n),
    step: bind("step", [], "i32"),
    reset: bind("reset", [], "i32"),
    columnInt: bind("column_int", ["i32"], "i32"),
    columnDouble: bind("column_double", ["i32"], "f64"),
    columnText: (statement, index) => own.readText(columnText(statement, index)),
  };
}

/** Bun's built-in driver, which has a build of SQLite of its own. */
function bunSqlite(): number {
  const db = new (builtin("bun:sqlite").Database)(":memory:") as Record<string, Untyped>;
  db.run(`${CREATE}; begin`);
  const insert = db.prepare(INSERT);
  for (let i = 0; i < ROWS; i++) insert.run(i, i / 2, NAMES[i % NAMES.length]);
  db.run("commit");
  let sum = 0;
  for (const [id, score, name] of db.prepare(SELECT).values()) sum += id + score + name.length;
  db.close();
  return sum;
}

const STEPS = 10_000;

/** A damped spring. */
function spring<V>(
  add: (a: V, b: V) => V,
  scale: (v: V, by: number) => V,
  dot: (a: V, b: V) => number,
  start: V[],
  steps: number,
): () => number {
  return () => {
    let [position, velocity] = start;
    let energy = 0;
    for (let i = 0; i < steps; i++) {
      velocity = add(scale(velocity, 0.9999), scale(position, -0.01));
      position = add(position, scale(velocity, 0.01));
      energy += dot(velocity, velocity);
    }
    return energy;
  };
}

export const WORKLOAD_ROWS: Row[] = [
  {
    name: "SQLite: 200,000 inserts and reads",
    target: 1.5,
    kind: "other",
    setUp() {
      const { path } = load("sqlite3");
      return {
        ours: sqliteWork(ourSqlite()),
        koffi: sqliteWork(koffiSqlite(path)),
        own: sqliteWork(ownSqlite(path)),
        limit: own.runtime === "bun" ? times(bunSqlite) : undefined,
      };
    },
  },
  {
    name: "vector maths: 60,000 struct calls",
    target: 10,
    kind: "other",
    setUp() {
      const start = [{ x: 1.5, y: 0.5 }, { x: 0.25, y: 1.25 }];
      const work = (add: Untyped, scale: Untyped, dot: Untyped, vectors: object[] = start): Work =>
        times(fresh(spring)(add, scale, dot, vectors, STEPS));
      return {
        ours: work(
          fixture.bind("vector_add", `${VECTOR}${VECTOR})${VECTOR}`),
          fixture.bind("vector_scale", `${VECTOR}d)${VECTOR}`),
          fixture.bind("vector_dot", `${VECTOR}${VECTOR})d`),
        ),
        koffi: work(
          koffiFixture.func("Vector vector_add(Vector, Vector)"),
          koffiFixture.func("Vector vector_scale(Vector, double)"),
          koffiFixture.func("double vector_dot(Vector, Vector)"),
        ),
        own: own.runtime !== "deno" ? undefined : work(
          ownFunction("vector_add", [OWN_VECTOR, OWN_VECTOR], OWN_VECTOR),
          ownFunction("vector_scale", [OWN_VECTOR, "f64"], OWN_VECTOR),
          ownFunction("vector_dot", [OWN_VECTOR, OWN_VECTOR], "f64"),
          start.map(({ x, y }) => new Float64Array([x, y])),
        ),
      };
    },
  },
];
