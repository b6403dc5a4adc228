// Assertions about errors: the exact class, and the message.

import assert from "node:assert/strict";

/** What `action` throws. */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  assert.fail(`Nothing was thrown by ${action}`);
}

/** Checks an error's own class, and that its message holds each string and matches each pattern. */
export function isError(error, type, ...parts) {
  // Reading a stack is slow, so the message is made only when it is needed.
  if (error?.constructor !== type) assert.fail(`Expected ${type.name}: ${error?.stack ?? error}`);
  for (const part of parts) {
    const found = part instanceof RegExp ? part.test(error.message) : error.message.includes(part);
    assert.ok(found, `Expected ${part} in: ${error.message}`);
  }
  return error;
}

/** As `isError`, for what `action` throws. */
export function refuses(action, type, ...parts) {
  return isError(thrownBy(action), type, ...parts);
}

/** As `isError`, for what the promise rejects with. */
export async function rejects(promise, type, ...parts) {
  const error = await promise.then(() => assert.fail("The promise was kept"), (error) => error);
  return isError(error, type, ...parts);
}
