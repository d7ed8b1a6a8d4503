import clsx from "clsx";
import { useImperativeHandle, useLayoutEffect, useRef, type ComponentProps, type ReactNode } from "react";

const BOX = "min-w-0 rounded-md border border-edge bg-surface px-2 disabled:opacity-60 aria-invalid:border-warn";

// What people type here is data, so the browser must not correct it.
const VERBATIM = { autoComplete: "off", autoCapitalize: "off", autoCorrect: "off", spellCheck: false };

export function Input({ className, ...props }: ComponentProps<"input">) {
  return <input {...VERBATIM} className={clsx(BOX, "h-7", className)} {...props} />;
}

export function Textarea({ className, ...props }: ComponentProps<"textarea">) {
  return <textarea {...VERBATIM} className={clsx(BOX, "py-1", className)} {...props} />;
}

/** As tall as its text. Where a browser lacks `field-sizing`, that is measured. */
export function GrowingTextarea({ className, ref, ...props }: ComponentProps<"textarea">) {
  const box = useRef<HTMLTextAreaElement>(null);
  useImperativeHandle(ref, () => box.current as HTMLTextAreaElement, []);
  useLayoutEffect(() => {
    const element = box.current;
    if (!element || CSS.supports("field-sizing", "content")) return;
    element.style.height = "";
    if (props.value && element.scrollHeight > element.clientHeight)
      element.style.height = `${element.scrollHeight + 2 * element.clientTop}px`;
  }, [props.value]);
  return <Textarea ref={box} className={clsx("field-sizing-content", className)} {...props} />;
}

export function Select({ className, ...props }: ComponentProps<"select">) {
  return <select className={clsx(BOX, "h-7", className)} {...props} />;
}

export function Checkbox({ children, ...props }: ComponentProps<"input"> & { children: ReactNode }) {
  return (
    <label className="flex items-center gap-2">
      <input type="checkbox" className="size-3.5 shrink-0" {...props} />
      <span>{children}</span>
    </label>
  );
}

/** A setting: its name above, its control below. */
export function Labelled({ label, children }: { label: string; children: ReactNode }) {
  return (
    <label className="flex min-w-0 grow flex-col gap-1">
      <span className="text-xs font-medium text-muted">{label}</span>
      {children}
    </label>
  );
}
