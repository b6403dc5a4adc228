// Choosing a backend, tracing, and backends of the user's own.

import assert from "node:assert/strict";
import { test } from "uvu";
import {
  bind,
  ClosedError,
  find,
  free,
  load,
  parseSignature,
  tracing,
  withBackend,
} from "../mod.ts";
import { coldAndHot, fixture, gives, refuses, rejects, thrownBy } from "./support/mod.ts";

const SCALARS = fixture("scalars");

/** A test double that answers every call with its own name. */
function double(name) {
  const [requests, calls] = [[], []];
  const prepare = (request) => {
    requests.push(request);
    const call = (...args) => (calls.push(args), name);
    return { call, async: (...args) => Promise.resolve(`${call(...args)}, later`) };
  };
  return { name, prepare, requests, calls };
}

test("a user's backend is given the function, and its answers are the results", async () => {
  using library = load(SCALARS);
  const backend = double("mine");
  const count = library.bind("count", "iZ{x:d})l", { backend, int64: "number" });
  const args = [1, "a", { x: 2 }];
  gives(() => count(...args), "mine");
  assert.equal(await count.async(...args), "mine, later");
  assert.deepEqual(backend.calls.slice(-2), [args, args]);
  assert.equal(library.bind("calls_made", ")i")(), 0);

  const [{ address, name, signature, options }, ...others] = backend.requests;
  assert.deepEqual(
    [address, name, signature, options.int64, others],
    [find(library, "count"), "count", parseSignature("iZ{x:d})l"), "number", []],
  );
});

test("a user's backend never sees a bad argument or a freed library", async () => {
  const backend = double("mine");
  const library = load(SCALARS, { backend });
  const add = library.bind("add", "ii)i");
  coldAndHot(() => {
    refuses(() => add(1), TypeError, "it takes 2 arguments");
    refuses(() => add(1, 2 ** 31), RangeError, "argument 2 (int)");
  });
  await rejects(add.async(1, "x"), TypeError, "argument 2 (int)");
  free(library);
  refuses(() => add(1, 2), ClosedError);
  await rejects(add.async(1, 2), ClosedError);
  assert.deepEqual(backend.calls, []);
});

test("bind's backend wins over load's, and that over the default", () => {
  const [standard, ofLoad, ofTable, ofBind] = ["default", "load", "table", "bind"].map(double);
  const api = withBackend(standard);
  using plain = api.load(SCALARS);
  using chosen = api.load(SCALARS, { backend: ofLoad });
  const address = find(plain, "count");
  const entries = { count: ")v", add: { signature: ")v", backend: ofBind } };
  const table = chosen.bind(entries, { backend: ofTable });
  const functions = [
    [plain.bind("count", ")v"), "default"],
    [api.bind(address, ")v"), "default"],
    [() => api.call(address, ")v"), "default"],
    [() => new api.CallVM().call(address, ")v"), "default"],
    [() => plain.bind("count", "i_.)v").varargs("d")(1, 2), "default"],
    [chosen.bind("count", ")v"), "load"],
    [chosen.bind("count", ")v", { backend: undefined }), "load"],
    [table.count, "table"],
    [table.add, "bind"],
    [chosen.bind("count", ")v", { backend: ofBind }), "bind"],
    [api.bind(address, ")v", { backend: ofBind }), "bind"],
    [chosen.bind("count", ")v", { backend: "direct" }), undefined],
    [bind(address, ")v"), undefined],
  ];
  assert.deepEqual(functions.map(([fn]) => fn()), functions.map(([, answer]) => answer));
});

test("what is not a backend is refused", () => {
  for (const backend of ["", "Direct", 5, {}, { prepare: 5 }]) {
    refuses(() => withBackend(backend), TypeError, "backend");
    refuses(() => load(SCALARS, { backend }), TypeError, "backend");
    refuses(() => tracing(() => {}, backend), TypeError, "backend");
  }
  refuses(() => bind(8n, ")v", { backend: { name: "empty", prepare() {} } }), TypeError, "call");
  refuses(() => tracing("log"), TypeError, "log");
});

test("tracing reports each call with its arguments and result", async () => {
  const traces = [];
  using library = load(SCALARS, { backend: tracing((trace) => traces.push(trace)) });
  const add = library.bind("add", "ii)i");
  const trace = { name: "add", signature: "ii)i", address: add.address, async: false };
  coldAndHot((round) => {
    assert.equal(add(round, 1), round + 1);
    assert.deepEqual(traces.splice(0), [{ ...trace, args: [round, 1], result: round + 1 }]);
  });
  assert.equal(await add.async(2, 3), 5);
  assert.deepEqual(traces, [{ ...trace, async: true, args: [2, 3], result: 5 }]);
});

test("tracing reports a call that ends in an error", () => {
  const traces = [];
  using library = load(SCALARS, { backend: tracing((trace) => traces.push(trace)) });
  const error = thrownBy(() => library.bind("id_l", "l)l", { int64: "number" })(2n ** 60n));
  assert.deepEqual(traces.map((trace) => [trace.args, trace.error]), [[[2n ** 60n], error]]);
});

test("tracing hands its calls to any inner backend", () => {
  const seen = [];
  const log = (label) => ({ result }) => seen.push([label, result]);
  using library = load(SCALARS);
  const nested = tracing(log("outer"), tracing(log("inner"), "dyncall"));
  library.bind("add", "ii)i", { backend: nested })(1, 2);
  library.bind("add", "ii)i", { backend: tracing(log("double"), double("mine")) })(1, 2);
  assert.deepEqual(seen, [["inner", 3], ["outer", 3], ["double", "mine"]]);
});

test.run();
