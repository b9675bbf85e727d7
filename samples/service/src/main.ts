import { startSandbox } from "cache-gen/sandbox";
import { buildApp } from "./app.js";

const sandbox = process.env.CACHE_URL ? undefined : await startSandbox({ bridge: true });
const app = await buildApp(sandbox?.url ?? process.env.CACHE_URL ?? "");
if (sandbox) app.log.warn("CACHE_URL is not set, so the data is the sandbox's, and is lost on exit");

await app.listen({ host: "127.0.0.1", port: Number(process.env.PORT || 3000) });

await new Promise((stop) => process.on("SIGINT", stop).on("SIGTERM", stop));
await app.close();
await sandbox?.close();
