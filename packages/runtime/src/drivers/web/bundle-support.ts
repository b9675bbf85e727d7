// ws is CommonJS, which an ES module bundle can break. The global that mends this is set only while ws loads, which is
// synchronous, so the program never sees it.

/** An ES module bundle from esbuild looks for a global `require` to load Node's own modules. */
function requireBuiltin(name: string): object {
  const found = process.getBuiltinModule(name);
  if (!found) throw new Error(`Cannot find module '${name}'`);
  return found;
}

const lendsRequire = !("require" in globalThis);
if (lendsRequire) Reflect.set(globalThis, "require", requireBuiltin);

export function restoreGlobals(): void {
  if (lendsRequire) Reflect.deleteProperty(globalThis, "require");
}
