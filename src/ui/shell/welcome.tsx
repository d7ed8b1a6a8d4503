import { Telescope, Trash2 } from "lucide-react";
import { Fragment, useState } from "react";
import { useStore } from "zustand";
import { maskAddress } from "../../core/secrets";
import { Button, IconButton } from "../kit/button";
import { usePaged } from "../kit/paged";
import { Section } from "../kit/section";
import { forgetMemory } from "../state/storage/memory-records";
import { forgetServer, savedServers, type SavedServer } from "../state/storage/servers";
import { useView } from "../state/tab/context";
import { app, openDemo, openServer } from "../state/app/app-state";
import { bridge } from "../state/app/pairing";
import { serverLabel } from "../state/app/label";
import { Slot, useAdditions } from "../state/tab/slot";

const DEMO = {
  label: "Try the demo",
  icon: Telescope,
  hint: "A real server that runs inside this page.",
  run: openDemo,
};

export function Welcome() {
  const hasAddress = useView((view) => view.config.address.trim() !== "");
  const paired = useStore(bridge, (state) => state.pairing !== undefined);
  const waysIn = [DEMO, ...useAdditions("wayIn")];
  const tool = useView((view) => view.selected.tools);
  return (
    <div className="flex h-full overflow-y-auto p-5">
      <div className="m-auto flex w-full max-w-lg flex-col gap-5">
        <div className="flex flex-col gap-1.5">
          <h2 className="text-[22px] leading-7 font-semibold tracking-tight">Inspect an MCP server</h2>
          <p className="text-base text-muted">
            {hasAddress
              ? `Press Connect to ${tool ? `open ${tool}` : "list its tools"}.`
              : `Enter its ${paired ? "URL or command" : "URL"} above.`}{" "}
            Loupe talks to the server{!paired && " straight from this page"}, and shows every byte in the log below.
          </p>
        </div>
        <div className="grid items-center gap-x-3 gap-y-2 @md:grid-cols-[auto_1fr]">
          {waysIn.map(({ label, icon, hint, run }) => (
            <Fragment key={label}>
              <Button icon={icon} className="justify-start! justify-self-start @md:justify-self-stretch" onClick={run}>
                {label}
              </Button>
              <span className="text-muted @max-md:-mt-1 @max-md:mb-1">{hint}</span>
            </Fragment>
          ))}
        </div>
        <SavedServers />
      </div>
    </div>
  );
}

function SavedServers() {
  const tabs = useStore(app, (state) => state.tabs);
  const [, refresh] = useState({});
  const closed = savedServers().filter(({ id }) => !tabs.some((tab) => tab.id === id));
  const { shown, more } = usePaged(closed);
  if (closed.length === 0) return null;

  function forget({ id, config: { address } }: SavedServer) {
    forgetServer(id);
    if (!savedServers().some(({ config }) => config.address === address)) forgetMemory(address);
    refresh({});
  }
  return (
    <Section title="Saved servers" actions={<Slot slot="SavedServersAction" />}>
      <ul className="divide-y rounded-md border">
        {shown.map((server) => (
          <li key={server.id} className="flex items-center pr-1 hover:bg-panel">
            <button
              type="button"
              className="flex min-w-0 flex-1 items-baseline gap-2 px-3 py-1.5 text-left"
              onClick={() => openServer(server)}
            >
              <span className="truncate font-medium">{serverLabel(server)}</span>
              {(server.alias || server.name) && (
                <span className="flex-1 truncate font-mono text-xs text-muted">
                  {maskAddress(server.config.address, "…")}
                </span>
              )}
            </button>
            <IconButton icon={Trash2} label={`Forget ${serverLabel(server)}`} onClick={() => forget(server)} />
          </li>
        ))}
      </ul>
      {more}
    </Section>
  );
}
