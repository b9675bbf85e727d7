// ws is CommonJS, with an optional add-on, and bundlers break both. The globals that mend this are set only while ws
// loads, which is synchronous, so the program never sees them.

/** An ES module bundle from esbuild looks for a global `require` to load Node's own modules. */
function requireBuiltin(name: string): object {
  const found = process.getBuiltinModule(name);
  if (!found) throw new Error(`Cannot find module '${name}'`);
  return found;
}

const isBundled = !import.meta.url?.includes("/drivers/web/bundle-support.");
const lendsRequire = isBundled && !("require" in globalThis);
// Vite 7 puts an empty object in the place of a missing add-on, and ws would call it.
const hidesAddOn = isBundled && process.env.WS_NO_BUFFER_UTIL === undefined;

if (lendsRequire) Reflect.set(globalThis, "require", requireBuiltin);
if (hidesAddOn) process.env.WS_NO_BUFFER_UTIL = "1";

export function restoreGlobals(): void {
  if (lendsRequire) Reflect.deleteProperty(globalThis, "require");
  if (hidesAddOn) delete process.env.WS_NO_BUFFER_UTIL;
}
