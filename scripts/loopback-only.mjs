import { spawnSync } from "node:child_process";

/** Runs a command from the repository's root, in a network that has only loopback. Returns its exit status. */
export function runOnLoopback(command) {
  const asRoot = process.getuid() === 0 ? [] : ["--map-root-user"];
  // With process ids of its own, whatever the command leaves running ends with it.
  const isolate = ["--net", "--pid", "--mount-proc", "--kill-child", ...asRoot];
  const script = 'ip link set lo up && "$@"';
  const { status, error } = spawnSync("unshare", [...isolate, "sh", "-c", script, "sh", ...command], {
    cwd: new URL("..", import.meta.url),
    stdio: "inherit",
  });
  if (error) console.error(`This needs Linux's unshare and ip: ${error.message}`);
  return status ?? 1;
}
