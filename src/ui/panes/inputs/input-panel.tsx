import clsx from "clsx";
import { useEffect, useRef } from "react";
import { useStore } from "zustand";
import { at } from "../../../core/json/value";
import { Badge } from "../../kit/badge";
import { Boundary } from "../../kit/boundary";
import { usePhone } from "../../kit/measured";
import { useTab, useView } from "../../state/tab/context";
import { FormElicitation, UrlElicitation } from "./elicitation";
import { Sampling } from "./sampling";

/** The server's oldest open question. It is not modal: the log stays in reach, and the call can be cancelled. */
export function InputPanel() {
  const waiting = useStore(useTab().session.inputs.waiting);
  const name = useView((view) => view.name) || "The server";
  const phone = usePhone();
  const panel = useRef<HTMLDivElement>(null);
  const [request] = waiting;
  useEffect(() => {
    const element = panel.current;
    // A question can come unasked, and must not take the keys of somebody who is typing.
    const focused = (element?.getRootNode() as Document | ShadowRoot | undefined)?.activeElement;
    if (!element || !(focused instanceof HTMLButtonElement)) return undefined;
    element.focus({ preventScroll: true });
    return () => {
      // The answered question took the focus away with it.
      const { activeElement, body } = focused.ownerDocument;
      if (activeElement === body) focused.focus({ preventScroll: true });
    };
  }, [request]);
  if (!request) return null;

  const [wish, Body] =
    request.method === "sampling/createMessage"
      ? ["asks for a model's reply", Sampling]
      : at(request.params, "mode") === "url"
        ? ["asks you to open a page", UrlElicitation]
        : ["asks for information", FormElicitation];
  return (
    <div
      ref={panel}
      role="dialog"
      aria-label="Request from the server"
      tabIndex={-1}
      className={clsx(
        "@container z-20 flex flex-col border-accent bg-surface outline-none",
        // On a phone there is no corner to spare, so it takes its room from the panes and covers none of them.
        phone
          ? "max-h-3/5 shrink-0 border-t-2"
          : "absolute right-2 bottom-2 max-h-[calc(100%-16px)] w-[556px] max-w-[calc(100%-16px)] rounded-lg border shadow-2xl",
      )}
    >
      <header className="flex items-center gap-2 border-b px-4 py-2">
        <h2 className="mr-auto truncate font-semibold">
          {name} {wish}
        </h2>
        {waiting.length > 1 && <Badge>1 of {waiting.length}</Badge>}
      </header>
      <Boundary key={request.key}>
        <Body request={request} />
      </Boundary>
    </div>
  );
}
