import { useMemo } from "react";
import { surfaceOfTrace, unofferedList, wholeList, type Surface } from "../../../core/features/compare/surface";
import { useLists } from "../../state/tab/use-list";
import { useSession, useTab } from "../../state/tab/context";

/** What this tab's server offers, or undefined while its lists are on their way. */
export function useSurface(): Surface | undefined {
  const tab = useTab();
  const server = useSession((state) => state.server);
  const lists = useLists();
  const waiting = Object.values(lists).some(({ isFetching }) => isFetching);
  const tools = lists.tools.data;
  const resources = lists.resources.data;
  const templates = lists.templates.data;
  const prompts = lists.prompts.data;
  const skills = lists.skills.data;
  return useMemo(() => {
    if (waiting) return undefined;
    if (tab.kind === "trace") return surfaceOfTrace(tab.session.trace);
    return {
      server,
      tools: wholeList(tools) ?? unofferedList(tab.session.trace, "tools"),
      resources: wholeList(resources) ?? unofferedList(tab.session.trace, "resources"),
      templates: wholeList(templates) ?? unofferedList(tab.session.trace, "templates"),
      prompts: wholeList(prompts) ?? unofferedList(tab.session.trace, "prompts"),
      skills: wholeList(skills) ?? unofferedList(tab.session.trace, "skills"),
    };
  }, [tab, waiting, server, tools, resources, templates, prompts, skills]);
}
