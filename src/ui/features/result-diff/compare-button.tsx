import { GitCompareArrows } from "lucide-react";
import { useStore } from "zustand";
import { IconButton } from "../../kit/button";
import { useTab } from "../../state/tab/context";
import type { SlotProps } from "../../state/tab/feature";
import { comparingOf } from "./comparing";

const LABEL = "Compare with an earlier result";

export function CompareButton({ exchange }: SlotProps["ResultAction"]) {
  const tab = useTab();
  const isOn = useStore(comparingOf(tab));
  const hasEarlier = useStore(tab.runs.all, (runs) => {
    const run = runs.findLast(({ last }) => last === exchange);
    return run !== undefined && runs.some(({ id, item }) => item === run.item && id < run.id);
  });
  return (
    hasEarlier && (
      <IconButton
        icon={GitCompareArrows}
        label={LABEL}
        text="Compare"
        textFrom="half"
        data-command={LABEL}
        aria-pressed={isOn}
        onClick={() => comparingOf(tab).setState(!isOn, true)}
      />
    )
  );
}
