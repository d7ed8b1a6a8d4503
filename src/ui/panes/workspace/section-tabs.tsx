import { useEffect } from "react";
import { createStore } from "zustand/vanilla";
import { formatCount } from "../../../core/base/format";
import type { Listing } from "../../../core/client/protocol/lists";
import { Tabs } from "../../kit/tabs";
import { useTab, useView } from "../../state/tab/context";
import type { SectionDefinition } from "../../state/tab/feature";
import { perTab } from "../../state/tab/per-tab";
import { useAuth } from "../../state/tab/use-auth";
import { useLists } from "../../state/tab/use-list";

type Entry = { id: string; label: string; group: string; count?: string };

const lastTestOf = perTab(() => createStore(() => ""));

/** A list that could not be read is not known to be empty. */
function countOf(listing: Listing | undefined): string | undefined {
  if (!listing) return undefined;
  const { items, isWhole, isUnrecorded } = listing;
  return items.length > 0 || (isWhole && !isUnrecorded) ? formatCount(items.length) : undefined;
}

/** The row of sections. Those for testing share one entry, and have a second row. */
export function SectionTabs({ sections }: { sections: SectionDefinition[] }) {
  const tab = useTab();
  const section = useView((view) => view.section);
  const lists: Record<string, { data?: Listing }> = useLists();
  // A section may come with a sign-in.
  useAuth((state) => state);
  const listed = sections.filter(({ id, isListed }) => id === section || !isListed || isListed(tab));
  const tests = listed.filter(({ group }) => group === "test");
  const isTesting = tests.some(({ id }) => id === section);
  useEffect(() => {
    if (isTesting) lastTestOf(tab).setState(section, true);
  }, [tab, section, isTesting]);

  const tabs = listed.flatMap(({ id, label, group }): Entry[] => {
    if (group === "test") return id === tests[0]?.id ? [{ id: "test", label: "Test", group }] : [];
    return [{ id, label, group, count: countOf(lists[id]?.data) }];
  });
  function open(id: string) {
    const test = tests.find((one) => one.id === lastTestOf(tab).getState()) ?? tests[0];
    tab.view.setState({ section: id === "test" && test ? test.id : id });
  }
  return (
    <>
      <Tabs
        label="Sections"
        tabs={tabs}
        value={isTesting ? "test" : section}
        onChange={open}
        className="shrink-0 border-b px-1"
      />
      {isTesting && (
        <Tabs
          label="Ways to test"
          tabs={tests}
          value={section}
          onChange={open}
          className="shrink-0 border-b bg-panel px-1"
        />
      )}
    </>
  );
}
