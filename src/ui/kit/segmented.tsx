type Props<T extends string> = { label: string; options: readonly T[]; value: T; onChange: (value: T) => void };

/** A switch between a few views of one thing. */
export function Segmented<T extends string>({ label, options, value, onChange }: Props<T>) {
  return (
    <div role="group" aria-label={label} className="inline-flex shrink-0 rounded-md bg-hover p-0.5 text-xs">
      {options.map((option) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          onClick={() => onChange(option)}
          className="h-5 rounded px-2 font-medium text-muted hover:text-ink aria-pressed:bg-surface aria-pressed:text-ink aria-pressed:shadow-xs"
        >
          {option}
        </button>
      ))}
    </div>
  );
}
