import { Settings2 } from "lucide-react";
import type { MouseEvent } from "react";
import { useStore } from "zustand";
import { addressKind, routeOf } from "../../../core/client/settings/address";
import { TRANSPORT_NAMES } from "../../../core/transport/transport";
import { withEngine } from "../../state/app/app-state";
import { bridge } from "../../state/app/pairing";
import { Badge } from "../../kit/badge";
import { Button } from "../../kit/button";
import { Input } from "../../kit/inputs";
import { onDemand } from "../../kit/on-demand";
import { useSession, useTab, useView } from "../../state/tab/context";
import { Slot } from "../../state/tab/slot";
import { StatusDot, statusLabel } from "./status";

const SettingsDialog = onDemand(async () => (await withEngine(import("./settings"))).SettingsDialog);

export function ConnectionBar() {
  const tab = useTab();
  const { config, connectedAddress, settingsOpen } = useView((view) => view);
  const status = useSession((state) => state.status);
  const paired = useStore(bridge, (state) => state.pairing !== undefined);
  const isLive = status === "connected" || status === "connecting" || status === "reconnecting";
  const canDisconnect = isLive && config.address === connectedAddress;
  const lacksSecret =
    [...config.headers, ...config.env].some(([name, value]) => name && !value) ||
    ("secret" in config.auth && !config.auth.secret);

  function disconnect(event: MouseEvent) {
    // By the end of this click the button is a submit button again.
    event.preventDefault();
    tab.disconnect();
  }

  return (
    <>
      <form
        className="flex flex-wrap items-center gap-x-2 gap-y-1.5 border-b px-2 py-2"
        onSubmit={(event) => {
          event.preventDefault();
          void tab.connect();
        }}
      >
        <Input
          aria-label="Server URL"
          data-address
          inputMode="url"
          placeholder={
            paired ? "http://localhost:3000/mcp, or a command such as node server.js" : "http://localhost:3000/mcp"
          }
          autoFocus={config.address === ""}
          value={config.address}
          onChange={({ target }) => tab.configure({ address: target.value })}
          className="max-w-2xl flex-1 basis-32 font-mono"
        />
        <Button icon={Settings2} aria-label="Settings" onClick={() => tab.view.setState({ settingsOpen: true })}>
          <span className="hidden @xl:inline">Settings</span>
        </Button>
        {/* One button for both, so that it keeps the focus. */}
        <Button
          type={canDisconnect ? "button" : "submit"}
          look={canDisconnect ? "plain" : "primary"}
          className="w-24"
          onClick={canDisconnect ? disconnect : undefined}
        >
          {!canDisconnect ? "Connect" : status === "connecting" ? "Stop" : "Disconnect"}
        </Button>
        {/* Its width does not depend on what it holds, so that the buttons stay under the pointer. */}
        <div className="flex min-w-0 flex-1 basis-full flex-wrap items-center gap-x-2 gap-y-1 @4xl:basis-64 @4xl:flex-nowrap">
          <Slot slot="ConnectionAction" />
          <Summary hint={lacksSecret ? "a secret is empty: enter it in Settings" : undefined} />
        </div>
      </form>
      {settingsOpen && <SettingsDialog />}
    </>
  );
}

function Summary({ hint }: { hint?: string }) {
  const { status, server } = useSession((state) => state);
  const { name, config } = useView((view) => view);
  const route = status === "connected" ? server?.route : routeOf(config);
  const parts =
    server && status === "connected"
      ? [
          name,
          server.revision,
          TRANSPORT_NAMES[server.transport],
          server.redirectedTo && `redirected to ${server.redirectedTo}`,
        ]
      : [hint];
  const detail = parts.filter(Boolean).join(" · ");
  return (
    <p role="status" aria-label="Connection" className="flex min-w-0 flex-1 basis-48 items-center gap-2 px-1 text-xs">
      <StatusDot status={status} />
      <span className="font-medium">{statusLabel(status)}</span>
      {addressKind(config) !== "port" && config.address && (
        <Badge tone={route === "bridge" ? "accent" : "neutral"}>
          {route === "bridge" ? `via bridge${config.tls.insecure ? ", insecure" : ""}` : "direct"}
        </Badge>
      )}
      <span className="truncate text-muted" title={detail}>
        {detail}
      </span>
    </p>
  );
}
