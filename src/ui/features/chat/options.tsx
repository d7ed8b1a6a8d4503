import { memo } from "react";
import { useStore } from "zustand";
import { DEFAULT_MAX_STEPS, type Chat } from "../../../core/features/chat/chat";
import { TextButton } from "../../kit/button";
import { Findings } from "../../kit/findings";
import { Checkbox, Input, Labelled, GrowingTextarea } from "../../kit/inputs";
import { Fold, Section } from "../../kit/section";
import { useTab } from "../../state/tab/context";
import { chatOf, isOffered, numberIn } from "./state";
import { ServerTools } from "./tool-choice";
import { useOffer } from "./use-chat";
import { clip, plural } from "../../../core/base/format";

const NUMBERS = [
  { name: "temperature", label: "Temperature", unset: "Default", rule: "a number from 0" },
  { name: "maxTokens", label: "Max tokens", unset: "Default", rule: "a whole number from 1" },
  { name: "maxSteps", label: "Max steps", unset: String(DEFAULT_MAX_STEPS), rule: "a whole number from 1" },
] as const;

/** Each change holds from the model's next request. */
export const Options = memo(function Options({ chat }: { chat: Chat }) {
  const tab = useTab();
  const store = chatOf(tab).options;
  const options = useStore(store);
  const servers = useStore(chatOf(tab).servers);
  const readOnly = useStore(chat.state, ({ policy }) => policy.readOnly);
  const { findings } = useOffer(chat);
  const unusable = NUMBERS.filter(({ name }) => options[name].trim() && numberIn(options, name) === undefined);
  const instructing = servers.flatMap(({ id, name, session, tab: own }) => {
    const text = session.state.getState().server?.instructions?.trim();
    return text && isOffered(options, own, tab) && !options.system.includes(text) ? [{ id, name, text }] : [];
  });

  return (
    <div className="flex flex-col gap-3 p-3 pt-2">
      <Section title="Tools">
        {servers.length === 0 && <p className="text-muted">Connect to a server to offer its tools.</p>}
        {servers.map((server) => (
          <ServerTools key={server.id} chat={chat} server={server} />
        ))}
        {findings.length > 0 && (
          <Fold title={`${plural(findings.length, "finding")} on names`}>
            <Findings findings={findings} className="text-xs" />
          </Fold>
        )}
        <Checkbox checked={readOnly} onChange={({ target }) => chat.setPolicy({ readOnly: target.checked })}>
          Run tools marked read-only unasked
        </Checkbox>
        <Checkbox checked={options.strict} onChange={({ target }) => store.setState({ strict: target.checked })}>
          Strict tool calling
        </Checkbox>
      </Section>
      <div className="flex flex-col gap-1">
        <Labelled label="System prompt">
          <GrowingTextarea
            rows={2}
            placeholder="None"
            className="max-h-40 min-h-12"
            value={options.system}
            onChange={({ target }) => store.setState({ system: target.value })}
          />
        </Labelled>
        {instructing.map(({ id, name, text }) => (
          <p key={id} className="text-xs">
            <TextButton onClick={() => store.setState({ system: `${options.system}\n\n${text}`.trim() })}>
              {servers.length > 1 ? `Add instructions: ${clip(name, 26)}` : "Add the server's instructions"}
            </TextButton>
          </p>
        ))}
      </div>
      <div className="grid grid-cols-3 gap-2">
        {NUMBERS.map((field) => (
          <Labelled key={field.name} label={field.label}>
            <Input
              inputMode="decimal"
              placeholder={field.unset}
              aria-invalid={unusable.includes(field)}
              value={options[field.name]}
              onChange={({ target }) => store.setState({ [field.name]: target.value })}
            />
          </Labelled>
        ))}
      </div>
      {unusable.map(({ label, rule }) => (
        <p key={label} role="alert" className="text-xs text-warn">
          {label} must be {rule}. Until then the default holds.
        </p>
      ))}
    </div>
  );
});
