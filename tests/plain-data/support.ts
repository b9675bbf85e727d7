import { fileURLToPath } from "node:url";

export const CLASSES = ["classes", "../conformance/classes"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
