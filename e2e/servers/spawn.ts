import { fork } from "node:child_process";
import { once } from "node:events";

/** Runs a Node script that calls `listen(port)`, on loopback and with no environment but `env`. */
export async function spawnServer(script: string | URL, args: string[], env = {}) {
  const child = fork(script, args, {
    env,
    execArgv: ["--import", new URL("loopback.mjs", import.meta.url).href],
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const closed = once(child, "close");
  const [port] = await Promise.race([
    once(child, "message"),
    closed.then(() => {
      throw new Error(`${String(script)} ended before it listened:\n${stderr}`);
    }),
  ]);
  return {
    port: Number(port),
    url: `http://127.0.0.1:${port}`,
    async stop() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}

export function startWorkload({ port = 0 } = {}) {
  return spawnServer(new URL("workload.mjs", import.meta.url), [String(port)]);
}
