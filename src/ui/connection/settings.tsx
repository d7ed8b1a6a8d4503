import { useState } from "react";
import { parseMeta } from "../../core/client/client";
import { TRANSPORT_CHOICES } from "../../core/client/config";
import { toFailure } from "../../core/finding";
import { isRevision, REVISIONS } from "../../core/revisions";
import { TRANSPORT_NAMES } from "../../core/transport/transport";
import { OAuthPage } from "../auth/oauth-page";
import { Button } from "../kit/button";
import { Dialog } from "../kit/dialog";
import { Checkbox, Input, Labelled, Select, Textarea } from "../kit/inputs";
import { PairList } from "../kit/pair-list";
import { Section } from "../kit/section";
import { Tabs } from "../kit/tabs";
import { useSession, useTab, useView } from "../tab/context";
import { AuthFields } from "./auth-fields";
import { BridgePage } from "./bridge-page";
import type { PageProps } from "./settings-page";

const PAGES = [
  { id: "connection", label: "Connection", Page: ConnectionPage },
  { id: "oauth", label: "OAuth", Page: OAuthPage },
  { id: "bridge", label: "Bridge", Page: BridgePage },
  { id: "client", label: "Client", Page: ClientPage },
];

export function Settings() {
  const tab = useTab();
  const config = useView((view) => view.config);
  const connected = useSession((state) => state.status === "connected");
  const [pageId, setPageId] = useState(tab.view.getState().settingsPage ?? "connection");
  const close = () => tab.view.setState({ settingsOpen: false, settingsPage: undefined });
  const Page = PAGES.find(({ id }) => id === pageId)?.Page ?? ConnectionPage;

  function reconnect() {
    close();
    void tab.connect();
  }

  return (
    <Dialog title="Server settings" onClose={close}>
      <Tabs label="Settings" tabs={PAGES} value={pageId} onChange={setPageId} className="shrink-0 border-b px-1.5" />
      <div className="flex flex-col gap-4 overflow-y-auto p-4">
        <Page config={config} change={(change) => tab.configure(change)} />
      </div>
      <footer className="flex shrink-0 items-center justify-end gap-2 border-t px-4 py-2.5">
        {connected && (
          <>
            <p className="mr-auto text-xs text-muted">
              Timeouts, roots and _meta apply at once; the rest on reconnecting.
            </p>
            <Button onClick={reconnect}>Reconnect</Button>
          </>
        )}
        <Button look="primary" onClick={close}>
          Done
        </Button>
      </footer>
    </Dialog>
  );
}

function ConnectionPage({ config, change }: PageProps) {
  const tab = useTab();
  const rememberSecrets = useView((view) => view.rememberSecrets);
  return (
    <>
      <div className="flex gap-2 *:basis-0">
        <Labelled label="Transport">
          <Select
            value={config.transport}
            onChange={({ target }) => change({ transport: TRANSPORT_CHOICES.find((kind) => kind === target.value) })}
          >
            {TRANSPORT_CHOICES.map((kind) => (
              <option key={kind} value={kind}>
                {kind === "auto" ? "Detect" : TRANSPORT_NAMES[kind]}
              </option>
            ))}
          </Select>
        </Labelled>
        <Labelled label="Revision">
          <Select
            value={config.protocol}
            onChange={({ target }) => change({ protocol: isRevision(target.value) ? target.value : "auto" })}
          >
            <option value="auto">Detect</option>
            {REVISIONS.map((revision) => (
              <option key={revision}>{revision}</option>
            ))}
          </Select>
        </Labelled>
      </div>
      <div className="flex gap-2 *:basis-0">
        <Seconds
          label="Timeout"
          hint="Starts again with each progress message."
          ms={config.timeoutMs}
          onChange={(timeoutMs) => change({ timeoutMs })}
        />
        <Seconds
          label="Overall limit"
          hint="For a whole call, less the time spent on you."
          ms={config.totalTimeoutMs}
          onChange={(totalTimeoutMs) => change({ totalTimeoutMs })}
        />
      </div>
      <AuthFields auth={config.auth} onChange={(auth) => change({ auth })} />
      <Section title="Headers">
        <PairList
          noun="header"
          columns={["Name", "Value"]}
          placeholders={["Name", "Value"]}
          pairs={config.headers}
          onChange={(headers) => change({ headers })}
        />
      </Section>
      <Checkbox
        checked={rememberSecrets}
        onChange={({ target }) => tab.view.setState({ rememberSecrets: target.checked })}
      >
        Remember secrets in this browser{" "}
        <span className="text-muted">(unencrypted; otherwise a reload forgets them)</span>
      </Checkbox>
    </>
  );
}

function Seconds({
  label,
  hint,
  ms,
  onChange,
}: {
  label: string;
  hint: string;
  ms: number;
  onChange: (ms: number) => void;
}) {
  const [text, setText] = useState(String(ms / 1000));
  const toMs = (typed: string) => Math.round(Number(typed.replace(",", ".")) * 1000);
  const isValid = (typed: string) => toMs(typed) > 0 && Number.isFinite(toMs(typed));
  function edit(typed: string) {
    setText(typed);
    if (isValid(typed)) onChange(toMs(typed));
  }
  return (
    <div className="flex min-w-0 flex-1 flex-col gap-1 *:flex-none">
      <Labelled label={`${label} (seconds)`}>
        <Input
          inputMode="decimal"
          value={text}
          aria-invalid={!isValid(text)}
          onChange={({ target }) => edit(target.value)}
        />
      </Labelled>
      <p className="text-xs text-muted">
        {isValid(text) ? hint : `Enter a number above 0. Until then it stays ${ms / 1000}.`}
      </p>
    </div>
  );
}

const CAPABILITIES = [
  ["roots", "Roots"],
  ["sampling", "Sampling"],
  ["elicitation", "Elicitation"],
  ["tasks", "Tasks"],
  ["apps", "Apps"],
] as const;

function metaProblem(text: string): string | undefined {
  try {
    parseMeta(text);
    return undefined;
  } catch (error) {
    return toFailure(error).message;
  }
}

function ClientPage({ config, change }: PageProps) {
  const problem = metaProblem(config.meta);
  return (
    <>
      <Section title="Capabilities to declare">
        <div className="flex flex-wrap gap-x-5 gap-y-1">
          {CAPABILITIES.map(([key, label]) => (
            <Checkbox
              key={key}
              checked={config.capabilities[key]}
              onChange={({ target }) => change({ capabilities: { ...config.capabilities, [key]: target.checked } })}
            >
              {label}
            </Checkbox>
          ))}
        </div>
      </Section>
      <Section title="Roots">
        <PairList
          noun="root"
          columns={["URI", "Name"]}
          placeholders={["file:///path/to/project", "Name (optional)"]}
          pairs={config.roots}
          onChange={(roots) => change({ roots })}
        />
      </Section>
      <Labelled label="Custom _meta, added to each request">
        <Textarea
          rows={3}
          placeholder='{"example.com/tenant": "acme"}'
          className="font-mono text-xs"
          aria-invalid={Boolean(problem)}
          value={config.meta}
          onChange={({ target }) => change({ meta: target.value })}
        />
      </Labelled>
      {problem && <p className="-mt-3 text-xs text-warn">{problem}</p>}
    </>
  );
}
