import { isEphemeral, isRelational } from "../../project/project.js";
import type { NodeView, ProjectView } from "../project-rule.js";

const known = new WeakMap<ProjectView, readonly NodeView[]>();

/** The root project's relations that this run builds and the sources that it reads; in `veric check`, also sources that nothing reads. */
export function driftSubjects(view: ProjectView): readonly NodeView[] {
  const subjects = known.get(view) ?? findSubjects(view);
  known.set(view, subjects);
  return subjects;
}

function findSubjects({ project, plan, nodes }: ProjectView): NodeView[] {
  const [readByRun, readByOthers] = [new Set<string>(), new Set<string>()];
  for (const { node, selected, summary } of [...nodes.values()].reverse()) {
    for (const inputs of [node.parents, summary?.tables ?? []]) {
      for (const input of inputs)
        (selected || (isEphemeral(node) && readByRun.has(node.id)) ? readByRun : readByOthers).add(input);
    }
  }
  const concerns = (source: string): boolean => readByRun.has(source) || (plan.command === "check" && !readByOthers.has(source));
  return [...nodes.values()].filter(
    ({ node, selected }) =>
      isRelational(node) &&
      node.packageName === project.name &&
      (selected || (node.resourceType === "source" && concerns(node.id))),
  );
}

export function placeText(file: string | undefined, line: number | undefined): string | undefined {
  return file !== undefined && line !== undefined ? `${file}:${line}` : file;
}
