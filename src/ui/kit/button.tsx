import clsx from "clsx";
import type { LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";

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

type IconButtonProps = ComponentProps<"button"> & { icon: LucideIcon; label: string };

export function IconButton({ icon: Icon, label, className, ...props }: IconButtonProps) {
  const look = clsx(BASE, LOOKS.quiet, "size-6 aria-pressed:bg-selected aria-pressed:text-accent", className);
  return (
    <button type="button" aria-label={label} title={label} className={look} {...props}>
      <Icon />
    </button>
  );
}

/** An action inside a line of text. */
export const TextButton = (props: ComponentProps<"button">) => (
  <button type="button" className="rounded text-accent hover:underline" {...props} />
);
