// Runs the program in `pins/` as WebAssembly, where pointers have 32 bits. PINS names the built module.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

test("every pinned count is the same on WebAssembly", async () => {
  const path = process.env.PINS;
  assert.ok(path, "PINS must name pins.wasm");
  const { instance } = await WebAssembly.instantiate(readFileSync(path));
  const main = /** @type {(count: number, words: number) => number} */ (instance.exports.main);
  assert.equal(main(0, 0), 0);
});
