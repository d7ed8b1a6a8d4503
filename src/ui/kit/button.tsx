import clsx from "clsx";
import type { LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";
import { tooltip } from "./tooltip";

const LOOKS = {
  primary: "bg-accent text-on-accent enabled:hover:opacity-90",
  plain: "border border-edge bg-surface enabled:hover:bg-hover",
  quiet: "text-muted enabled:hover:bg-hover enabled:hover:text-ink",
  danger: "bg-bad text-surface enabled:hover:opacity-90",
};

const BASE = "inline-flex shrink-0 items-center justify-center rounded-md disabled:opacity-50";

type ButtonProps = ComponentProps<"button"> & { look?: keyof typeof LOOKS; small?: boolean; icon?: LucideIcon };

export function Button({ look = "plain", small, icon: Icon, className, children, ...props }: ButtonProps) {
  const size = small ? "h-6 gap-1 px-2 text-xs" : "h-7 gap-1.5 px-3";
  return (
    <button
      type="button"
      className={clsx(BASE, "font-medium whitespace-nowrap", LOOKS[look], size, className)}
      {...props}
    >
      {Icon && <Icon />}
      {children}
    </button>
  );
}

/** From which width of its container a button shows its text: that of a narrow pane, half a wide screen or a whole row. */
const TEXT_FROM = { pane: "@md:inline", half: "@2xl:inline", wide: "@4xl:inline" };

type IconButtonProps = ComponentProps<"button"> & {
  icon: LucideIcon;
  label: string;
  shortcut?: string;
  /** Stands beside the icon where there is room. */
  text?: string;
  textFrom?: keyof typeof TEXT_FROM;
};

export function IconButton({
  icon: Icon,
  label,
  shortcut,
  text,
  textFrom = "pane",
  className,
  ...props
}: IconButtonProps) {
  const look = "h-6 min-w-6 gap-1 px-[5px] aria-pressed:bg-selected! aria-pressed:text-accent!";
  return (
    <button
      type="button"
      aria-label={label}
      aria-keyshortcuts={shortcut}
      className={clsx(BASE, LOOKS.quiet, look, className)}
      {...tooltip(shortcut ? `${label} (${shortcut})` : label)}
      {...props}
    >
      <Icon />
      {text && (
        <span className={clsx("hidden text-xs font-medium whitespace-nowrap", TEXT_FROM[textFrom])}>{text}</span>
      )}
    </button>
  );
}

/** An action inside a line of text. */
export const TextButton = ({ className, ...props }: ComponentProps<"button">) => (
  <button type="button" className={clsx("rounded text-accent hover:underline", className)} {...props} />
);
