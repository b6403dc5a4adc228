// A process that ends in the named way while threads call it, and whose library says farewell.

import process from "node:process";
import { open } from "./functions.ts";

const [path, backend, ending] = process.argv.slice(2);
const tools = open(path, backend);
const { c, callback, until } = tools;

async function getCalled({ c, callback, until, post, input }) {
  const answer = callback("i)i", () => 1);
  const crews = [c.start_asking(answer, 1, -1), c.start_asking(answer, 1, -1)];
  c.start_telling(callback("i)v", () => {}, { wait: false }), 1, -1);
  // Registered after the helper's own exit handler, and so run before it.
  c.at_exit(answer, crews[0]);
  c.at_unload(answer, crews[1]);
  await until(() => crews.every((crew) => c.latest_answer(crew) === 1));
  if (input === "stay") answer.ref();
  post?.("called");
}

async function getWorkerCalled(input) {
  const { startWorker } = await import("./worker.ts");
  const { worker, message } = startWorker(tools, getCalled, input);
  await message;
  return worker;
}

async function leaveCallPending() {
  c.scribble.async(new Uint8Array(40 << 20), 40 << 20);
  await until(() => c.waiting() === 1);
}

const exit = () => process.exit(3);
const fail = () => {
  throw new Error("nobody catches this");
};

const ON_MAIN = {
  "the script's end": () => {},
  "process.exit": () => leaveCallPending().then(exit),
  "process.exit in a callback": () => c.apply(() => c.apply(exit, 0), 0),
  "process.exit in a thread's callback": () => c.join.async(c.start_asking(exiting(), 1, 1)),
  "an error in a thread's callback": async () => {
    await leaveCallPending();
    c.start_asking(callback("i)i", fail), 1, 1);
  },
  "exit in C": () => c.quit(3),
};

const exiting = () => callback("i)i", exit);

const OTHERS = {
  "the script's end in a Worker": () => getWorkerCalled("end"),
  "process.exit beside a Worker": () => getWorkerCalled("stay").then(exit),
  "an exit listener that joins a thread": async () => {
    process.on("exit", () => c.stop(crew));
    const crew = c.start_asking(callback("i)i", () => 1), 1, -1);
    await getCalled(tools);
  },
};

if (ending in ON_MAIN) await getCalled(tools).then(ON_MAIN[ending]);
else await OTHERS[ending]();
