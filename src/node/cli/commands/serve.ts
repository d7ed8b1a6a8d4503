import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import type { ServerConfig } from "../../../core/client/settings/config";
import { Failure } from "../../../core/base/finding";
import { startBridge } from "../../bridge/bridge";
import { isTraceFile } from "../../bridge/follow";
import { addWatch, isRecordingAt } from "../../bridge/watch-flag";
import { openTraceFile } from "../../record/recorder";
import { EXIT, interruption, usageError } from "../../terminal/exit";
import { defineCommand, EXAMPLE_URL } from "../flags/command";
import { listFlag, parsedFlag, parsePage, parsePort, textFlag, toggle } from "../flags/flag";
import { TARGET_FLAGS, targetOperand } from "../flags/target";
import { openBrowser } from "../../terminal/open-browser";
import { withTokenRead } from "../session/grants";
import { configuredServers, namesServer, resolveTarget } from "../session/target";
import { note, print } from "../../terminal/print";
import { namesTrace } from "../files/trace-file";

/** Fixed, because a browser keeps the saved servers per origin. */
const DEFAULT_PORT = 6275;
/** Every chunk of the command is in dist/cli, and the page is the rest of dist. */
const PAGE_DIR = fileURLToPath(new URL(/* @vite-ignore */ "..", import.meta.url));

export default defineCommand({
  operands: { target: targetOperand("a server, or a trace file") },
  flags: {
    ...TARGET_FLAGS,
    port: parsedFlag("--port <N>", "the page's port (default: 6275, or a free one if that is taken)", parsePort),
    open: toggle("--no-open", "print the link without opening a browser"),
    watch: listFlag("--watch <PATH>", "restart a stdio server when this file, folder or glob changes (repeatable)"),
    follow: textFlag("--follow <FILE>", "open a trace that may not exist yet, and keep reading it"),
    allowOrigin: listFlag("--allow-origin <ORIGIN>", "let a hosted copy of the page use the bridge (repeatable)"),
  },
  examples: [
    "-- node server.js",
    "--watch src -- node server.js",
    `--no-open --port 8080 ${EXAMPLE_URL}`,
    "--config .vscode/mcp.json",
  ],
  notes: [
    "You can leave out `serve`, and also the `--` before a program that is on `PATH` or is a path. Loupe's flags then come first, and all that follows the program is the server's.",
    "The page connects to TARGET at once. `--config` without `--server` offers the file's servers and starts none. The browser keeps saved servers for each port. Ctrl+C ends the bridge and every process that it started, and exits with 0.",
  ],
  async run({ target }, flags) {
    const pages = (flags.allowOrigin ?? []).map(parsePage);
    const opensFile = flags.follow === undefined && target !== undefined && (await namesTrace(target));
    if (opensFile && !(await isTraceFile(target)))
      throw usageError(`There is no file ${target}.`, "Check the path, or wait for the file with --follow.");
    const [follow, server] = opensFile ? [target, undefined] : [flags.follow, target];
    const servers = namesServer(server, flags)
      ? { connect: routed(forPage(await resolveTarget(server, flags))), offer: [] }
      : { offer: (await configuredServers(flags)).map((found) => ({ ...found, config: forPage(found.config) })) };
    const { record } = flags;
    const { connect, offer } = servers;
    if (flags.watch) addWatch(flags.watch, connect ? [connect] : offer.map(({ config }) => config));
    if (record !== undefined && !connect) throw usageError("--record needs a server to record.", "Give a TARGET.");
    const beginTrace =
      record !== undefined && connect
        ? (startedAt: number) => openTraceFile(record, startedAt, connect, flags.keepSecrets)
        : undefined;
    const launch = { ...servers, follow: follow && basename(follow), record: beginTrace !== undefined };
    const start = (port: number) =>
      startBridge({
        port,
        pageDir: PAGE_DIR,
        allowOrigins: pages.map(({ origin }) => origin),
        launch,
        follow,
        beginTrace,
        isRecording: record === undefined ? undefined : isRecordingAt(record),
      });

    const interrupted = interruption();
    const bridge = await start(flags.port ?? DEFAULT_PORT).catch((error: unknown) => {
      if (flags.port !== undefined || !(error instanceof Failure)) throw error;
      note(`Port ${DEFAULT_PORT} is taken, so this page will not have the servers that you saved there.`);
      return start(0);
    });
    print("Loupe is at ", ["cyan", bridge.link]);
    for (const page of pages) print("Pair a hosted copy: ", ["cyan", bridge.pairingLink(page.href)]);
    note(["dim", "The link lets its holder start processes as you, so keep it private. Ctrl+C stops Loupe."]);
    if (flags.open) openBrowser(bridge.link).catch(() => note("No browser could be opened. Open the link yourself."));

    await interrupted;
    await bridge.close();
    return EXIT.ok;
  },
});

const forPage = (config: ServerConfig): ServerConfig => ({ ...config, oauth: withTokenRead(config.oauth) });

/** A page cannot use certificates itself, so giving one asks for the bridge. */
const routed = (config: ServerConfig): ServerConfig =>
  Object.values(config.tls).some(Boolean) ? { ...config, route: "bridge" } : config;
