import { useState, type DragEvent } from "react";
import { app, reportLoadFailure, withEngine } from "../state/app/app-state";

async function openFile(file: File) {
  const { readHead } = await withEngine(import("../kit/read-file"));
  const head = await readHead(file);
  app.getState().features.some((feature) => feature.openFile?.(file, head));
}

/** Opens what is pasted onto the page, or where an address belongs, if a feature takes it. */
export function openPasted(event: ClipboardEvent): void {
  const field = (event.target as Element).closest("input, textarea, dialog, .monaco-editor");
  if (field && !field.hasAttribute("data-address")) return;
  const text = event.clipboardData?.getData("text") ?? "";
  if (app.getState().features.some((feature) => feature.openText?.(text))) event.preventDefault();
}

/** A field that takes files keeps its own. */
const isForPage = ({ dataTransfer, target, nativeEvent }: DragEvent) =>
  dataTransfer.types.includes("Files") &&
  !nativeEvent.defaultPrevented &&
  !(target instanceof HTMLInputElement && target.type === "file");

/** Props for the element that files may be dropped on, and whether one is being held over it. */
export function useDropTarget() {
  const [isOver, setOver] = useState(false);
  const props = {
    onDragOver(event: DragEvent) {
      const isOurs = isForPage(event);
      setOver(isOurs);
      if (isOurs) event.preventDefault();
    },
    onDragLeave: ({ relatedTarget }: DragEvent) => relatedTarget === null && setOver(false),
    onDrop(event: DragEvent) {
      setOver(false);
      const [file] = event.dataTransfer.files;
      if (!file || !isForPage(event)) return;
      event.preventDefault();
      openFile(file).catch(reportLoadFailure);
    },
  };
  return { isOver, props };
}
