import { useState } from "react";
import { snippetsFor, type CorsPolicy } from "../../core/doctor/snippets";
import { CopyButton } from "../kit/copy-button";
import { Section } from "../kit/section";
import { Tabs } from "../kit/tabs";

export function FixSnippets({ policy }: { policy: CorsPolicy }) {
  const snippets = snippetsFor(policy);
  const [chosen, choose] = useState("Headers");
  const code = snippets.find(({ name }) => name === chosen)?.code ?? "";
  const tabs = snippets.map(({ name }) => ({ id: name, label: name }));
  return (
    <Section
      title="A CORS set-up for this server and this page"
      actions={<CopyButton label="Copy fix" text={() => code} />}
    >
      <Tabs label="Frameworks" tabs={tabs} value={chosen} onChange={choose} className="border-b" />
      <pre
        role="tabpanel"
        aria-label={chosen}
        className="rounded-md bg-panel p-2 font-mono text-xs wrap-anywhere whitespace-pre-wrap"
      >
        {code}
      </pre>
    </Section>
  );
}
