import { Play, Square } from "lucide-react";
import { useState } from "react";
import { useStore } from "zustand";
import { isSame } from "../../../core/json/equal";
import { asArray, at, type JsonObject } from "../../../core/json/value";
import { Button } from "../../kit/button";
import { Input, Labelled } from "../../kit/inputs";
import { Fold } from "../../kit/section";
import { Segmented } from "../../kit/segmented";
import { useDraft } from "../../panes/call/use-draft";
import { useSession, useTab } from "../../state/tab/context";
import { stopOf } from "../../state/tab/job";
import { SchemaForm } from "../../views/form/schema-form";
import { eventsOf, feedsOf, subscribe, type Mode } from "./state";

const DELIVERIES: [delivery: string, Mode][] = [
  ["push", "Stream"],
  ["poll", "Poll"],
];
/** A browser has six connections to a host, and calls and the other listeners need the rest. */
const MAX_STREAMS = 3;

export function SubscribeForm({ name, kind }: { name: string; kind: JsonObject }) {
  const tab = useTab();
  const { client, server } = useSession((state) => state);
  const watches = useStore(eventsOf(tab), (state) => state.watches);
  const { draft, start, keep } = useDraft(`events:${name}`, kind.inputSchema);
  const [chosen, setChosen] = useState(watches.get(name)?.progress.mode);
  const [cursor, setCursor] = useState("");
  const [maxAge, setMaxAge] = useState("");

  const delivery = asArray(kind.delivery);
  const offered = DELIVERIES.filter(([word]) => delivery.includes(word)).map(([, mode]) => mode);
  const hasWebhook = delivery.includes("webhook");
  // A kind that names no delivery can still be tried.
  const modes = offered.length > 0 || hasWebhook ? offered : DELIVERIES.map(([, mode]) => mode);
  const mode = modes.find((one) => one === chosen) ?? modes[0];
  const webhookNote = hasWebhook && (
    <p className="text-xs text-muted">
      This event {mode ? "can also be" : "is only"} delivered by webhook. That needs a public HTTPS address, which Loupe
      does not have.
    </p>
  );
  if (!mode) return webhookNote;

  const stop = stopOf(watches.get(name));
  const streams = [...watches.values()].filter((job) => job.status === "running" && job.progress.mode === "Stream");
  const isCrowded =
    mode === "Stream" && client?.transport === "http" && server?.route === "direct" && streams.length >= MAX_STREAMS;
  const maxAgeMs = maxAge.trim() === "" ? undefined : Math.round(Number(maxAge) * 1000);
  const isAgeValid = maxAgeMs === undefined || (Number.isSafeInteger(maxAgeMs) && maxAgeMs >= 0);
  const obstacle = [
    !client && "Connect first.",
    !draft.ok && `Nothing can be sent until ${draft.faultAt || "the text"} is valid JSON.`,
    !isAgeValid && "The age must be a number of seconds.",
    isCrowded && `A browser has room for only ${MAX_STREAMS} streams to one server. Stop one, or poll.`,
  ].find(Boolean);
  const values = draft.ok ? draft.value : {};
  const feed = feedsOf(tab).byName.get(name);
  // A cursor is a position in the subscription that gave it.
  const canResume = typeof feed?.cursor === "string" && isSame(at(feed.asked, "arguments") ?? {}, values);
  const begin = (from: string | null) => subscribe(tab, mode, { name, arguments: values, cursor: from, maxAgeMs });

  return (
    <>
      <SchemaForm schema={kind.inputSchema} {...start} onChange={keep} />
      <Fold title={cursor || maxAge ? "Catch up (set)" : "Catch up"}>
        <div className="flex flex-wrap gap-2">
          <Labelled label="From cursor">
            <Input value={cursor} placeholder="Now" onChange={({ target }) => setCursor(target.value)} />
          </Labelled>
          <Labelled label="Greatest age in seconds">
            <Input
              inputMode="decimal"
              value={maxAge}
              placeholder="Any"
              aria-invalid={!isAgeValid}
              onChange={({ target }) => setMaxAge(target.value)}
            />
          </Labelled>
        </div>
      </Fold>
      {webhookNote}
      <div className="sticky bottom-0 z-10 -mx-4 -my-2 flex flex-wrap items-center gap-2 bg-surface px-4 py-2">
        <Button
          look={stop ? "plain" : "primary"}
          icon={stop ? Square : Play}
          data-command={stop ? "Stop the subscription" : `Subscribe to ${name}`}
          disabled={!stop && Boolean(obstacle)}
          onClick={stop ?? (() => begin(cursor.trim() || null))}
        >
          {stop ? "Stop" : "Subscribe"}
        </Button>
        {!stop && canResume && (
          <Button
            title="Go on from the latest cursor, with what was missed"
            disabled={Boolean(obstacle)}
            onClick={() => {
              feedsOf(tab).catchUp();
              begin(feed.cursor ?? null);
            }}
          >
            Resume
          </Button>
        )}
        {!stop && <Segmented label="Delivery" options={modes} value={mode} onChange={setChosen} />}
        {!stop && obstacle && <span className="text-xs text-muted">{obstacle}</span>}
      </div>
    </>
  );
}
