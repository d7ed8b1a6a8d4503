import { resolveEndpoint } from "../../../core/client/settings/endpoint";
import { toFailure } from "../../../core/base/finding";
import { createRecorder } from "../../record/recorder";
import { recordProcess, recordSocket } from "../../record/stdio";
import { EXIT, interruption, usageError } from "../../terminal/exit";
import { defineCommand, EXAMPLE_URL } from "../flags/command";
import { Flag, listFlag, parsedFlag, parsePage, parsePort, toggle } from "../flags/flag";
import { TARGET_FLAGS, targetOperand } from "../flags/target";
import { resolveTarget } from "../session/target";
import { note, print } from "../../terminal/print";

// The host speaks the protocol and signs in, so the recorder takes only the flags that say where the server is.
const { config, server, header, ca, cert, key, insecure, env, cwd } = TARGET_FLAGS;
const WHERE_FLAGS = { config, server, header, ca, cert, key, insecure, env, cwd };

export default defineCommand({
  operands: { target: targetOperand() },
  flags: {
    ...WHERE_FLAGS,
    out: new Flag<string>("--out <FILE>", "the trace; if it exists, a numbered file beside it").makeOptionMandatory(),
    keepSecrets: toggle("--keep-secrets", "do not redact the trace"),
    port: parsedFlag("--port <N>", "for a URL: the proxy's port (default: a free one)", parsePort),
    allowOrigin: listFlag("--allow-origin <ORIGIN>", "for a URL: let this page use the proxy (repeatable)"),
  },
  examples: ["record --out a.mcp.jsonl -- node server.js", `record --out a.mcp.jsonl --port 3001 ${EXAMPLE_URL}`],
  notes: [
    "On stdio, the recorder ends with the server's own exit status or signal. If the trace cannot be written, the traffic goes on unrecorded.",
  ],
  async run({ target }, flags) {
    // The host's log may be on the disk that is full, and that must not end the traffic.
    process.stderr.removeAllListeners("error").on("error", () => {});
    const config = await resolveTarget(target, flags);
    const endpoint = resolveEndpoint(config);
    const allowOrigins = (flags.allowOrigin ?? []).map((page) => parsePage(page).origin);
    if (endpoint.kind === "port") throw usageError("That server runs only in the page.", "Give a URL or a command.");
    const record = createRecorder(flags.out, config, flags.keepSecrets);
    record({ type: "state", state: "connected", detail: config.address });
    try {
      if (endpoint.kind === "stdio") return await recordProcess(endpoint, record);
      if (!("url" in endpoint)) return await recordSocket(endpoint, config.address, record);

      const { startProxy } = await import("../../record/proxy");
      const interrupted = interruption();
      const socketPath = endpoint.kind === "http" ? endpoint.socketPath : undefined;
      const upstream = { url: new URL(endpoint.url), headers: endpoint.headers, tls: config.tls, socketPath };
      print(["cyan", await startProxy(upstream, flags.port ?? 0, allowOrigins, record)]);
      note(["dim", "Give the host this URL in place of the server's. Ctrl+C stops the recording."]);
      await interrupted;
      record({ type: "state", state: "closed", detail: "The recording was stopped." });
      return EXIT.ok;
    } catch (error) {
      record({ type: "state", state: "failed", detail: toFailure(error).finding.message });
      throw error;
    }
  },
});
