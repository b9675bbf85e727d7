/** `wait()` resolves once `open()` has been called. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, wait: () => opened };
}
