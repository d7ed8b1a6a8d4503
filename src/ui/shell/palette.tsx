import { Command as Menu } from "cmdk";
import { useState } from "react";
import { descriptionOf, LIST_KINDS } from "../../core/client/protocol/lists";
import { clip } from "../../core/base/format";
import { labelOf, nameOf, searchItems } from "../panes/browse/items";
import { useLists } from "../state/tab/use-list";
import { Dialog } from "../kit/dialog";
import { useTab } from "../state/tab/context";
import { commandsFor } from "./commands";
import type { Command } from "../state/tab/feature";

const MAX_PER_GROUP = 30;
const MAX_ACTIONS = 100;

export function Palette({ onClose }: { onClose: () => void }) {
  const tab = useTab();
  const lists = useLists();
  const [query, setQuery] = useState("");
  const [commands] = useState(() => commandsFor(tab));

  const words = query.toLowerCase().split(/\s+/);
  const actions = commands
    .filter(({ label, hint = "" }) => words.every((word) => `${label} ${hint}`.toLowerCase().includes(word)))
    .slice(0, MAX_ACTIONS);
  const items = LIST_KINDS.map((kind): [string, Command[]] => [
    kind,
    searchItems(kind, lists[kind].data?.items ?? [], query)
      .slice(0, MAX_PER_GROUP)
      .map((item) => ({
        label: labelOf(kind, item),
        hint: descriptionOf(item),
        run: () => tab.open(kind, nameOf(kind, item)),
      })),
  ]);
  // What is named after the query comes before what only mentions it.
  const named = ([, found]: [string, Command[]]) =>
    Number(found.some(({ label }) => label.toLowerCase().startsWith(query.toLowerCase())));
  const groups = [["actions", actions] as [string, Command[]], ...items]
    .filter(([, found]) => found.length > 0)
    .sort((a, b) => named(b) - named(a));

  function choose({ run }: Command) {
    onClose();
    // After the dialog has let go of the focus.
    setTimeout(run);
  }

  return (
    <Dialog title="Commands" bare onClose={onClose}>
      <Menu label="Commands" shouldFilter={false} vimBindings={false} loop className="flex min-h-0 flex-col">
        <Menu.Input
          data-autofocus
          value={query}
          onValueChange={setQuery}
          placeholder="Search tools, resources, prompts and actions"
          className="h-11 shrink-0 border-b px-4 text-base outline-none"
        />
        <Menu.List className="max-h-96 overflow-y-auto p-1.5">
          <Menu.Empty className="p-4 text-center text-muted">Nothing matches. Try fewer words.</Menu.Empty>
          {groups.map(([name, found]) => (
            <Menu.Group
              key={name}
              heading={<span className="block px-2.5 py-1 text-xs font-semibold text-muted capitalize">{name}</span>}
            >
              {found.map((command, index) => (
                <Menu.Item
                  key={index}
                  value={`${name} ${index} ${command.label}`}
                  onSelect={() => choose(command)}
                  className="flex cursor-pointer items-baseline gap-3 rounded-md px-2.5 py-1.5 data-[selected=true]:bg-selected"
                >
                  <span className="max-w-full shrink-0 truncate">{clip(command.label, 200)}</span>
                  <span className="truncate text-xs text-muted">{clip(command.hint ?? "", 200)}</span>
                </Menu.Item>
              ))}
            </Menu.Group>
          ))}
        </Menu.List>
      </Menu>
    </Dialog>
  );
}
