// biome-ignore-all assist/source/organizeImports: the first import prepares what the second needs while it loads
import { restoreGlobals } from "./bundle-support.js";
import WebSocket from "ws";

restoreGlobals();

export { WebSocket };
