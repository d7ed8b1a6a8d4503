import clsx from "clsx";
import type { ComponentProps } from "react";

const TONES = {
  neutral: "bg-hover text-muted",
  accent: "bg-selected text-accent",
  ok: "bg-ok-soft text-ok",
  warn: "bg-warn-soft text-warn",
  bad: "bg-bad-soft text-bad",
};

export type Tone = keyof typeof TONES;

export function Badge({ tone = "neutral", className, ...props }: ComponentProps<"span"> & { tone?: Tone }) {
  const shape = "inline-flex shrink-0 items-center gap-1 rounded px-1.5 text-xs font-medium whitespace-nowrap";
  return <span className={clsx(shape, TONES[tone], className)} {...props} />;
}
