// Runs the program in `pins/` as WebAssembly, where pointers have 32 bits. PINS names the built module.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

test("every pinned count is the same on WebAssembly", async () => {
  const path = process.env.PINS;
  assert.ok(path, "PINS must name pins.wasm");
  const module = await WebAssembly.compile(readFileSync(path));
  // Libraries bring bindings to a browser along. A run must use none of them.
  /** @type {Record<string, Record<string, () => never>>} */
  const imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    imports[from] = { ...imports[from], [name]: () => assert.fail(`it called ${name}`) };
  }
  const instance = await WebAssembly.instantiate(module, imports);
  const main = /** @type {(count: number, words: number) => number} */ (instance.exports.main);
  assert.equal(main(0, 0), 0);
});
