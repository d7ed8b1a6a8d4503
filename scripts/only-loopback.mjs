import { spawnSync } from "node:child_process";

/** Runs a command in a network that has only loopback, for other people's programs that report home. Gives its status. */
export function runWithOnlyLoopback(command, options) {
  const isolate = process.getuid?.() === 0 ? ["--net"] : ["--net", "--map-root-user"];
  const shell = ["sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
  const { status, error } = spawnSync("unshare", [...isolate, ...shell, ...command], { stdio: "inherit", ...options });
  if (error) console.error(`This needs Linux's unshare and ip: ${error.message}`);
  return status ?? 1;
}
