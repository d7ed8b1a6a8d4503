import { useState } from "react";
import { useStore } from "zustand";
import { isLoopback, webUrl } from "../../../core/base/web-url";
import { MODEL_APIS, type ModelApi } from "../../../core/features/models/model";
import { PRESETS, presetsAt } from "../../../core/features/models/presets";
import { Button } from "../../kit/button";
import { Dialog, DialogFooter } from "../../kit/dialog";
import { Checkbox, Input, Labelled, Select } from "../../kit/inputs";
import { bridge } from "../../state/app/pairing";
import { keepKey, keyFor, type ModelKey } from "../../state/model/keys";
import { chooseModel, forgetModel, isChosen, modelChoice, type ModelChoice } from "../../state/model/settings";
import { ManualLink } from "../../views/manual/manual-link";
import { Chip, ModelName } from "./model-name";

const API_LABELS: Record<ModelApi, string> = {
  chat: "Chat Completions",
  responses: "Responses",
  anthropic: "Anthropic",
  gemini: "Gemini",
};

const PRESET_GROUPS = {
  Hosted: PRESETS.filter(({ needsKey }) => needsKey),
  Local: PRESETS.filter(({ needsKey }) => !needsKey),
};

/** Nothing counts until it is saved, so a running conversation never sees a half-typed URL. */
export function ModelDialog({ onClose }: { onClose: () => void }) {
  const [choice, setChoice] = useState(modelChoice.getState);
  const [presetId, setPresetId] = useState<string>();
  const [typedKeys, setTypedKeys] = useState<Record<string, ModelKey>>({});
  const isPaired = useStore(bridge, ({ pipe }) => pipe !== undefined);
  const change = (part: Partial<ModelChoice>) => setChoice({ ...choice, ...part });

  const url = webUrl(choice.url.trim());
  const secret = typedKeys[url?.origin ?? ""] ?? keyFor(choice.url);
  const changeKey = (part: Partial<ModelKey>) =>
    url && setTypedKeys({ ...typedKeys, [url.origin]: { ...secret, ...part } });
  const presets = presetsAt(choice.url);
  const preset = presets.find(({ id }) => id === presetId) ?? presets[0];

  function save() {
    if (!isChosen(choice)) return;
    keepKey(choice.url, secret);
    chooseModel({ ...choice, url: choice.url.trim(), name: choice.name.trim() });
    onClose();
  }
  function forget() {
    forgetModel();
    onClose();
  }

  return (
    <Dialog title="Model settings" onClose={onClose}>
      <div
        className="flex flex-col gap-3 overflow-y-auto p-4 text-left text-sm *:flex-none"
        onKeyDown={(event) => {
          event.stopPropagation();
          if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
          // Or the same press would reach the button that gets the focus back.
          event.preventDefault();
          save();
        }}
      >
        {Object.entries(PRESET_GROUPS).map(([group, members]) => (
          <div key={group} role="group" aria-label={`${group} presets`} className="flex flex-wrap items-center gap-1">
            <span className="w-14 text-xs font-medium text-muted">{group}</span>
            {members.map(({ id, label, api, url: address }) => (
              <Chip
                key={id}
                label={label}
                isOn={id === preset?.id}
                onClick={() => {
                  setPresetId(id);
                  change({ api, url: address, name: id === preset?.id ? choice.name : "" });
                }}
              />
            ))}
          </div>
        ))}
        <Labelled label="Base URL">
          <Input
            data-autofocus
            className="font-mono"
            placeholder="Pick a preset, or type any compatible URL"
            aria-invalid={choice.url !== "" && !url}
            value={choice.url}
            onChange={({ target }) => change({ url: target.value })}
          />
        </Labelled>
        <div className="flex flex-wrap gap-2">
          <Labelled label="API">
            <Select value={choice.api} onChange={({ target }) => change({ api: target.value as ModelApi })}>
              {MODEL_APIS.map((api) => (
                <option key={api} value={api}>
                  {API_LABELS[api]}
                </option>
              ))}
            </Select>
          </Labelled>
          <Labelled label="Route">
            <Select
              value={choice.route}
              onChange={({ target }) => change({ route: target.value as ModelChoice["route"] })}
            >
              <option value="direct">Straight from this page</option>
              <option value="bridge">Through the bridge</option>
            </Select>
          </Labelled>
        </div>
        {choice.route === "bridge" && !isPaired && (
          <p className="text-xs text-warn">
            This page has no bridge. Run <code>mcp-loupe</code>, and open the link that it prints.
          </p>
        )}
        <div className="flex flex-col gap-1">
          <Labelled label="API key">
            <Input
              type="password"
              disabled={!url}
              placeholder={!url ? "" : preset?.needsKey ? `Your ${preset.label} key` : "Only if the endpoint wants one"}
              value={secret.key}
              onChange={({ target }) => changeKey({ key: target.value })}
            />
          </Labelled>
          <p className="text-xs wrap-anywhere text-muted">
            {url
              ? `It goes only to ${url.origin}, and is kept ${secret.isRemembered ? "unencrypted in this browser" : "until this browser tab closes"}.`
              : "First give a URL that starts with http:// or https://."}
            {url?.protocol === "http:" && !isLoopback(url) && secret.key && (
              <span className="text-warn"> Over plain HTTP, others on the network can read it.</span>
            )}
          </p>
          <Checkbox
            disabled={!url}
            checked={secret.isRemembered}
            onChange={({ target }) => changeKey({ isRemembered: target.checked })}
          >
            Remember the key on this device
          </Checkbox>
        </div>
        <ModelName choice={choice} apiKey={secret.key} onChange={(name) => change({ name })} />
        <p>
          <ManualLink to="model">How to set up a model</ManualLink>
        </p>
      </div>
      <DialogFooter>
        {isChosen(modelChoice.getState()) && (
          <Button look="quiet" className="mr-auto" onClick={forget}>
            Forget the model and all keys
          </Button>
        )}
        <Button onClick={onClose}>Cancel</Button>
        <Button look="primary" disabled={!isChosen(choice)} onClick={save}>
          Save
        </Button>
      </DialogFooter>
    </Dialog>
  );
}
