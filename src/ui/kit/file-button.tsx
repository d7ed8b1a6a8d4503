import { useRef, type ComponentProps } from "react";
import { Button } from "./button";

/** A button that asks for one file. */
export function FileButton({ onPick, ...props }: ComponentProps<typeof Button> & { onPick: (file: File) => void }) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button {...props} onClick={() => input.current?.click()} />
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ target }) => {
          const [file] = target.files ?? [];
          // So that the same file can be picked again.
          target.value = "";
          if (file) onPick(file);
        }}
      />
    </>
  );
}
