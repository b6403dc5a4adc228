// What is particular to Windows. dlls.ts must have been run.

import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import process from "node:process";
import { test } from "uvu";
import { alloc, bind, callback, find, load, LoadError, readString, sizeOf } from "../../../mod.ts";
import { eachBackend, gives, inChild, refuses, scratchDirectory } from "../../support/mod.ts";
import { DLLS } from "./dlls.ts";

const scratch = scratchDirectory();
test.after(scratch.remove);

/** A new directory with copies of DLLs. */
function directoryOf(name, ...dlls) {
  const directory = join(scratch.path, name);
  mkdirSync(directory);
  for (const dll of dlls) copyFileSync(join(DLLS, dll), join(directory, dll));
  return directory;
}

/** In a new process: what the library's `outer` or `inner` gives, or the error's message. */
function loadIn(source, { cwd = scratch.path, path = [] }) {
  const key = Object.keys(process.env).find((name) => name.toUpperCase() === "PATH");
  const env = { [key]: [...path, process.env[key]].join(";") };
  const body = ({ ffi }, source) => {
    try {
      const library = ffi.load(source);
      return library.bind(library.has("outer") ? "outer" : "inner", ")i")();
    } catch (error) {
      return error.message;
    }
  };
  return inChild(body, source, { cwd, env });
}

eachBackend("long is 32 bits, and wchar_t is UTF-16", ({ load }) => {
  using libc = load("c");
  const { labs, wcslen, wcschr } = libc.bind({ labs: "j)j", wcslen: "W)L", wcschr: "WS)W" });
  assert.deepEqual([sizeOf("j"), sizeOf("{cJ}")], [4, 8]);
  gives(() => [labs(1 - 2 ** 31), wcslen("a😀"), wcschr("aé😀", 0xe9)], [
    2n ** 31n - 1n,
    3n,
    "é😀",
  ]);
  refuses(() => labs(2 ** 31), RangeError);
});

eachBackend("kernel32's functions", ({ load }) => {
  using kernel32 = load("kernel32");
  const system = kernel32.bind({
    GetCurrentProcessId: ")J",
    MulDiv: "_siii)i",
    SetEnvironmentVariableW: "WW)i",
    GetEnvironmentVariableW: "WpJ)J",
    WideCharToMultiByte: "IJWipipp)i",
    FileTimeToSystemTime: "*L*{S[8]})i",
  });
  gives(() => [system.GetCurrentProcessId(), system.MulDiv(-6, 7, 2)], [BigInt(process.pid), -21]);
  system.SetEnvironmentVariableW("NÉ", "日本😀");
  gives(() => {
    const [wide, bytes, time] = [new Uint16Array(8), new Uint8Array(8), alloc("{S[8]}")];
    system.GetEnvironmentVariableW("NÉ", wide, 8);
    system.WideCharToMultiByte(65001, 0, "né", -1, bytes, 8, null, null);
    system.FileTimeToSystemTime(alloc("L", 116444736000000000n), time);
    return [readString(wide, { type: "W" }), readString(bytes), time.value[0][0]];
  }, ["日本😀", "né", 1970]);
});

eachBackend("lastError is cleared before a call and read after it", async ({ load }) => {
  using kernel32 = load("kernel32.dll");
  const { GetFileAttributesW, GetLastError, SetLastError } = kernel32.bind(
    { GetFileAttributesW: "W)i", GetLastError: ")I", SetLastError: "I)v" },
    { errno: true },
  );
  gives(() => [GetFileAttributesW(join(scratch.path, "absent")), GetLastError()], [
    { value: -1, errno: 0, lastError: 2 },
    { value: 0, errno: 0, lastError: 0 },
  ]);
  const codes = Array.from({ length: 32 }, (_, i) => 0xe0000000 + i);
  const results = await Promise.all(codes.map((code) => SetLastError.async(code)));
  assert.deepEqual(results.map((result) => result.lastError), codes);
});

eachBackend("errno is that of whichever C runtime was called", async ({ load }) => {
  const [modern, legacy] = ["ucrtbase", "msvcrt"].map((name) => {
    return load(name).bind({ strtol: "Zpi)j", qsort: "pLL^(pp)i)v" }, { errno: true });
  });
  for (const [{ strtol, qsort }, other] of [[modern, legacy], [legacy, modern]]) {
    const overflow = (strtol) => strtol("99999999999", null, 10).errno;
    gives(() => [overflow(strtol), other.strtol("1", null, 10).errno], [34, 0]);
    assert.equal((await strtol.async("99999999999", null, 10)).errno, 34);
    // What a callback does is not the call's error.
    const compare = () => overflow(strtol) - overflow(other.strtol);
    gives(() => qsort(new Uint8Array(2), 2, 1, compare).errno, 0);
  }
});

test("a thread of Windows' own calls back", async () => {
  using kernel32 = load("kernel32");
  const system = kernel32.bind({
    CreateThread: "pL^(p)IpIp)p",
    WaitForSingleObject: "pI)I",
    GetExitCodeThread: "p*I)i",
  });
  using main = callback("p)I", (argument) => Number(argument) + 1);
  const [thread, code] = [system.CreateThread(null, 0, main, 41n, 0, null), alloc("I")];
  assert.equal(await system.WaitForSingleObject.async(thread, 60_000), 0);
  system.GetExitCodeThread(thread, code);
  assert.equal(code.value, 42);
});

test("a callback's code can run, and cannot be written", () => {
  const PAGE_EXECUTE_READ = 0x20;
  const info = alloc("{base:p,start:p,first:I,part:I,size:L,state:I,protect:I,type:I}");
  using twice = callback("i)i", (n) => 2 * n);
  load("kernel32").bind("VirtualQuery", "ppL)L")(twice, info, info.bytes.length);
  assert.deepEqual([info.value.protect, bind(twice.address, "i)i")(4)], [PAGE_EXECUTE_READ, 8]);
});

test("the helper cannot be unloaded", () => {
  const stays = inChild(({ ffi }) => {
    const system = ffi.load("kernel32").bind({ GetModuleHandleW: "W)p", FreeLibrary: "p)i" });
    const helper = system.GetModuleHandleW("dyncall-ts.dll");
    for (let i = 0; i < 200; i++) system.FreeLibrary(helper);
    return helper !== null && system.GetModuleHandleW("dyncall-ts.dll") === helper;
  });
  assert.equal(stays, true);
});

test("this process has the symbols of all its modules", () => {
  const [self, libc, kernel32] = [load(), load("c"), load("kernel32")];
  assert.equal(basename(self.path), basename(process.execPath));
  assert.equal(find(self, "MulDiv"), find(kernel32, "MulDiv"));
  // ntdll has one too.
  assert.equal(find(self, "qsort"), find(libc, "qsort"));
  const inner = load(join(DLLS, "inner.dll"));
  assert.deepEqual([self.has("inner"), inner.symbols()], [true, ["inner"]]);
  inner[Symbol.dispose]();
  assert.equal(self.has("inner"), false);
});

test("a DLL's dependencies are found beside it, on any path", () => {
  const directory = directoryOf("né 日本 😀", "outer.dll", "inner.dll");
  const path = join(directory, "outer.dll");
  for (const source of [path, path.replaceAll("\\", "/")]) {
    using library = load(source);
    assert.deepEqual([library.bind("outer", ")i")(), library.path], [42, path]);
  }
  assert.equal(loadIn(`${basename(directory)}/outer.dll`, {}), 42);
});

test("a name or a dependency is looked for on PATH, and not in the working directory", () => {
  const [inner, outer] = [directoryOf("ïnner", "inner.dll"), directoryOf("out;er", "outer.dll")];
  assert.equal(loadIn("outer", { path: [`"${outer}"`, "", `${inner}\\`] }), 42);
  assert.match(loadIn("inner", { cwd: inner, path: [".", ""] }), /^Cannot load "inner"/);
  assert.match(
    loadIn("outer", { cwd: inner, path: [`"${outer}"`, "."] }),
    /A DLL that it needs could not/,
  );
});

test("a LoadError gives Windows' reason", () => {
  const junk = join(scratch.path, "jünk.dll");
  writeFileSync(junk, "This is not a library.\n".repeat(100));
  refuses(() => load(junk), LoadError, junk, "is not a DLL for x64 (error 193)");
  refuses(() => load("absent"), LoadError, /absent\.dll: \S[^\n]*\S \(error 126\)/);
});

test.run();
