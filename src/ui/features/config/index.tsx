import { Download, Import } from "lucide-react";
import { useStore } from "zustand";
import { Button } from "../../kit/button";
import { onDemand } from "../../kit/on-demand";
import { withEngine } from "../../state/app/app-state";
import { savedServers } from "../../state/storage/servers";
import { offered, offerFile, offerText } from "./offer";
import type { Feature } from "../../state/tab/feature";

// JSON, a comment, a fence, a fragment or a client's command. "[::1]:3000" is an address.
const CONFIG =
  /^\s*(\{|\[\s*\{|\/\/\s|\/\*|```|["“][^"”\n]*["”]\s*:|(\$ )?((claude|codex|gemini)\s+mcp\s+add|code\S*\s+--add-mcp))/;
const CODEX_CONFIG = /^[ \t]*(\[[ \t]*mcp_servers\b|mcp_servers[ \t]*[.=]|(command|url)[ \t]+=)/m;

const ImportDialog = onDemand(async () => (await withEngine(import("./import-dialog"))).ImportDialog);
const exportServers = () => void import("./export").then((loaded) => loaded.exportServers());

/** It takes any file, so it comes after the other features that open one. */
export const configFiles: Feature = {
  wayIn: {
    label: "Import a config",
    icon: Import,
    hint: "From Claude, Cursor, VS Code, Codex and others.",
    short: { text: "Import", name: "Import servers" },
    run: () => offerText(),
  },
  commands: () => [
    { label: "Import servers", hint: "from a config file or a command line", run: () => offerText() },
    savedServers().length > 0 && { label: "Export mcp.json", hint: "without secrets", run: exportServers },
  ],
  Overlay: function OfferedServers() {
    const { offer } = useStore(offered);
    return offer && <ImportDialog offer={offer} />;
  },
  SavedServersAction: () => (
    <Button look="quiet" small icon={Download} onClick={exportServers}>
      Export mcp.json
    </Button>
  ),
  onLaunch({ offer: servers }, _pairing, fresh) {
    if (fresh && servers.length > 0) offered.setState({ offer: { servers } });
  },
  openFile(file) {
    offerFile(file);
    return true;
  },
  openText(text) {
    const isConfig = CONFIG.test(text) || CODEX_CONFIG.test(text);
    if (isConfig) offerText(text);
    return isConfig;
  },
};
