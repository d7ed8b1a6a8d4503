import { BookOpen } from "lucide-react";
import type { Feature } from "../../state/tab/feature";
import { MANUAL } from "../../state/tab/manual";

const manual = { label: "Read the manual", run: () => void open(MANUAL.start) };

/** Opens the manual from the first screen, the top bar and the palette. */
export const help: Feature = {
  wayIn: {
    ...manual,
    icon: BookOpen,
    hint: "First steps, guides and the reference.",
    short: { text: "Help", name: "Help" },
  },
  commands: () => [{ ...manual, hint: "help" }],
};
