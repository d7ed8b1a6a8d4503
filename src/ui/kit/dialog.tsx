import clsx from "clsx";
import { X } from "lucide-react";
import { useEffect, useLayoutEffect, useRef, type ReactNode } from "react";
import { Boundary } from "./boundary";
import { IconButton } from "./button";

type Props = {
  title: string;
  onClose: () => void;
  /** Leaves out the title bar. */
  bare?: boolean;
  wide?: boolean;
  children: ReactNode;
};

/** The browser's own modal: it traps and returns focus, and needs no portal, so it also works in a shadow root. */
export function Dialog({ title, onClose, bare, wide, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>("[data-autofocus]")?.focus();
  }, []);
  useLayoutEffect(() => {
    const element = dialog.current;
    // A dialog that leaves the page while it is open does not give the focus back.
    return () => element?.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      aria-label={title}
      onClose={(event) => event.target === event.currentTarget && !event.currentTarget.open && onClose()}
      onMouseDown={(event) => event.target === event.currentTarget && dialog.current?.close()}
      className={clsx(
        "mx-auto mt-[7vh] max-h-[86vh] max-w-[calc(100vw-16px)] flex-col overflow-hidden rounded-lg border border-edge bg-surface text-ink shadow-2xl backdrop:bg-[#0006] open:flex",
        wide ? "w-[880px]" : "w-[620px]",
      )}
    >
      {!bare && (
        <header className="flex h-11 shrink-0 items-center justify-between border-b pr-2 pl-4">
          <h2 className="truncate text-base font-semibold">{title}</h2>
          <IconButton icon={X} label="Close" onClick={() => dialog.current?.close()} />
        </header>
      )}
      <Boundary>{children}</Boundary>
    </dialog>
  );
}

export const DialogFooter = ({ children }: { children: ReactNode }) => (
  <footer className="flex shrink-0 flex-wrap items-center justify-end gap-2 border-t px-4 py-2.5">{children}</footer>
);
