import { useEffect, useRef, useState } from "react";
import { normalizeUrl } from "../../../core/client/settings/address";
import type { ListKind } from "../../../core/client/protocol/lists";
import { messageOf } from "../../../core/base/finding";
import type { Json } from "../../../core/json/value";
import { secretsInLink } from "../../../core/features/link/link";
import { isSecretParameter, maskAddress, type SecretClues } from "../../../core/secrets";
import { embedAttributes, toElement, toIframe, type EmbedAttributes } from "../../../core/features/snippets/embed";
import { EXTENSION } from "../../../core/trace/file/format";
import { isLoopback } from "../../../core/base/web-url";
import { Button } from "../../kit/button";
import { CodeTabs } from "../../kit/code-tabs";
import { Dialog } from "../../kit/dialog";
import { download } from "../../kit/download";
import { Findings } from "../../kit/findings";
import { Section } from "../../kit/section";
import { Segmented } from "../../kit/segmented";
import { useTab } from "../../state/tab/context";
import { REDACTED_TRACE, useExport } from "../../panes/log/use-export";
import { cluesOf } from "../../state/tab/clues";
import { LeftOut } from "./left-out";

const SOURCES = ["Live server", "Recording"] as const;
const TRACE_NAME = `demo${EXTENSION}`;

type Props = { kind: ListKind; name: string; schema?: Json; values: Json; onClose: () => void };
type EmbedModule = { mount(element: Element, options: object): { destroy(): void } };

function publicUrl(address: string, { known }: SecretClues): string {
  const url = normalizeUrl(address);
  url.username = url.password = "";
  for (const name of new Set(url.searchParams.keys())) if (isSecretParameter(name)) url.searchParams.delete(name);
  return maskAddress(url.href, "", known);
}

export function EmbedDialog({ kind, name, schema, values, onClose }: Props) {
  const tab = useTab();
  const isUrl = tab.hasUrl;
  const [source, setSource] = useState<(typeof SOURCES)[number]>(isUrl ? "Live server" : "Recording");
  const isLive = source === "Live server";
  const { file: trace, problem } = useExport(isLive ? undefined : REDACTED_TRACE);
  const clues = cluesOf(tab, schema);
  const address = isLive ? tab.connectedConfig.address : "";
  const attributes = embedAttributes(
    isLive ? { url: publicUrl(address, clues) } : { trace: `/${TRACE_NAME}` },
    kind === "skills" ? "resources" : kind,
    name,
    values,
    clues,
  );
  const here = new URL(".", location.href);
  const base = isLoopback(here) ? "/loupe/" : here.href;
  return (
    <Dialog title="Embed this call" onClose={onClose} wide>
      <div className="flex flex-col gap-3 overflow-y-auto p-4 *:shrink-0">
        <div className="flex flex-wrap items-center gap-x-3 gap-y-1.5">
          {isUrl && <Segmented label="Source" options={SOURCES} value={source} onChange={setSource} />}
          <p className="min-w-0 flex-1 basis-64 text-muted">
            {isLive
              ? "Readers call the server from your page, so it must allow that page's origin."
              : "Readers get the answers that this tab has recorded. Put the redacted trace on your site."}
          </p>
          {!isLive && (
            <Button disabled={!trace} onClick={() => trace && download(TRACE_NAME, trace)}>
              Download the trace
            </Button>
          )}
        </div>
        <CodeTabs
          label="Kind of tag"
          snippets={[
            { name: "Element", code: toElement(base, attributes) },
            { name: "iframe", code: toIframe(base, attributes) },
          ]}
        />
        <LeftOut parts={secretsInLink({ address, item: { kind, name }, args: values }, clues)}>
          The tag leaves out the secrets in
        </LeftOut>
        {base !== here.href && (
          <p className="-mt-1.5 text-xs text-muted">Copy the package's dist folder to /loupe/ on your site.</p>
        )}
        <Section title="Preview">
          {problem && <Findings findings={[problem]} />}
          {(isLive || trace) && <Preview written={JSON.stringify(attributes)} trace={isLive ? undefined : trace} />}
        </Section>
      </div>
    </Dialog>
  );
}

/** Loads embed.js as a docs page would, so that the preview is the real thing. */
function Preview({ written, trace }: { written: string; trace?: Blob }) {
  const place = useRef<HTMLDivElement>(null);
  const [problem, setProblem] = useState("");
  useEffect(() => {
    const loading = import(/* @vite-ignore */ new URL("embed.js", location.href).href) as Promise<EmbedModule>;
    const mounted = loading.then(
      (embed) => place.current && embed.mount(place.current, { ...(JSON.parse(written) as EmbedAttributes), trace }),
      (error: unknown) => setProblem(`There is no preview: ${messageOf(error)}`),
    );
    return () => void mounted.then((handle) => handle?.destroy());
  }, [written, trace]);
  return problem ? <p className="text-bad">{problem}</p> : <div ref={place} />;
}
