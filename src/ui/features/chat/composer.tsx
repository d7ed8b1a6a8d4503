import { ArrowUp, Square } from "lucide-react";
import { useEffect, useRef } from "react";
import { useStore } from "zustand";
import { isBusy, type Chat, type ChatState } from "../../../core/features/chat/chat";
import { Button } from "../../kit/button";
import { GrowingTextarea } from "../../kit/inputs";
import { useTab } from "../../state/tab/context";
import { Attachments } from "./attachments";
import { isSendKey } from "./keys";
import { chatOf } from "./state";

export function Composer({ chat, state, hasModel }: { chat: Chat; state: ChatState; hasModel: boolean }) {
  const { draft } = chatOf(useTab());
  const text = useStore(draft);
  const box = useRef<HTMLTextAreaElement>(null);
  const busy = isBusy(state);
  const canSend = hasModel && !busy && (text.trim() !== "" || state.attachments.length > 0);

  // A new chat, or the first model, takes away the button that had the focus.
  const before = useRef({ chat, hasModel });
  useEffect(() => {
    if (before.current.chat !== chat || before.current.hasModel !== hasModel) box.current?.focus();
    before.current = { chat, hasModel };
  }, [chat, hasModel]);

  function stop() {
    chat.stop();
    box.current?.focus();
  }
  function send() {
    if (!canSend) return;
    draft.setState("", true);
    box.current?.focus();
    void chat.send(text);
  }

  return (
    <>
      <div className="mb-1 max-h-32 overflow-y-auto empty:hidden">
        <Attachments attachments={state.attachments} onRemove={(key) => chat.detach(key)} />
      </div>
      <div className="flex items-end gap-2">
        <GrowingTextarea
          ref={box}
          aria-label="Message"
          rows={1}
          placeholder={hasModel ? "Message the model" : "Choose a model first"}
          title="Enter sends. Shift+Enter starts a new line."
          className="max-h-32 flex-1 resize-none"
          value={text}
          onChange={({ target }) => draft.setState(target.value, true)}
          onKeyDown={(event) => isSendKey(event) && send()}
        />
        <Button
          look={busy ? "plain" : "primary"}
          icon={busy ? Square : ArrowUp}
          data-command={busy ? "Stop the model" : undefined}
          disabled={!busy && !canSend}
          // The second click of a double click on Send is no Stop.
          onClick={({ detail }) => detail < 2 && (busy ? stop() : send())}
        >
          {busy ? "Stop" : "Send"}
        </Button>
      </div>
    </>
  );
}
