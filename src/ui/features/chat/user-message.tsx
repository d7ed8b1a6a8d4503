import { Pencil } from "lucide-react";
import { memo, use, useState } from "react";
import type { UserTurn } from "../../../core/features/chat/turns";
import { Button, IconButton } from "../../kit/button";
import { GrowingTextarea } from "../../kit/inputs";
import { Slot } from "../../state/tab/slot";
import { isLongText, TextView } from "../../views/viewer/text-view";
import { Attachments } from "./attachments";
import { isSendKey, keepFocusNear } from "./keys";
import { LiveChat } from "./use-chat";

export const UserMessage = memo(function UserMessage({ turn, isBusy }: { turn: UserTurn; isBusy: boolean }) {
  const chat = use(LiveChat);
  const [edited, setEdited] = useState<string>();
  const canRun = !isBusy && (Boolean(edited?.trim()) || turn.attachments.some(({ parts }) => parts.length > 0));
  const run = () => canRun && void chat?.edit(turn.id, edited ?? "");
  return (
    <article aria-label="You" className="flex items-start gap-2 rounded-md bg-selected px-2.5 py-1.5">
      <div className="flex min-w-0 flex-1 flex-col gap-1 self-center">
        <Attachments attachments={turn.attachments} />
        {edited !== undefined ? (
          <>
            <GrowingTextarea
              autoFocus
              aria-label="Edited message"
              className="max-h-40"
              value={edited}
              onChange={({ target }) => setEdited(target.value)}
              onKeyDown={(event) => {
                const isRun = isSendKey(event) && canRun;
                if (!isRun && event.key !== "Escape") return;
                keepFocusNear(event);
                if (isRun) run();
                else setEdited(undefined);
              }}
            />
            <div className="flex flex-wrap items-center gap-2">
              <Button look="primary" disabled={!canRun} onClick={run}>
                Run from here
              </Button>
              <Button onClick={() => setEdited(undefined)}>Cancel</Button>
              <span className="text-xs text-muted">What follows is replaced. The log keeps it.</span>
            </div>
          </>
        ) : isLongText(turn.text) ? (
          <TextView text={turn.text} label="Your message" />
        ) : (
          <p className="whitespace-pre-wrap wrap-anywhere empty:hidden">{turn.text}</p>
        )}
      </div>
      {chat && <Slot slot="TurnAction" turnId={turn.id} turns={() => chat.state.getState().turns} />}
      {chat && edited === undefined && (
        <IconButton icon={Pencil} label="Edit this message" disabled={isBusy} onClick={() => setEdited(turn.text)} />
      )}
    </article>
  );
});
