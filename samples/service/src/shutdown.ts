import type { Pool } from "cache-gen/runtime";
import type { FastifyInstance } from "fastify";

export function closeGently(app: FastifyInstance, pool: Pool) {
  // Not onClose: that runs once every request has ended, so a stuck one would never meet this time limit.
  app.addHook("preClose", async () => {
    await pool.close({ timeout: 5_000 });
    // The last replies get a second to leave. A slow client cannot keep the process alive for longer.
    setTimeout(() => app.server.closeAllConnections(), 1_000).unref();
  });
}
