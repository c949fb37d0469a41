import type { Project, ProjectNode } from "./project.js";

export function parentsOf(project: Project, node: ProjectNode): ProjectNode[] {
  return node.parents.map((id) => project.nodes.get(id)).filter((parent) => parent !== undefined);
}

/** `starts` and the ancestors that `follow` lets through, parents first. It is not recursive: a chain may be thousands long. */
export function withAncestors(
  project: Project,
  starts: Iterable<ProjectNode>,
  follow: (parent: ProjectNode, child: ProjectNode) => boolean = () => true,
): ProjectNode[] {
  const ordered: ProjectNode[] = [];
  const entered = new Set<ProjectNode>();
  const path: { readonly node: ProjectNode; next: number }[] = [];
  const enter = (node: ProjectNode): void => {
    if (entered.has(node)) return;
    entered.add(node);
    path.push({ node, next: 0 });
  };
  for (const start of starts) {
    enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const id = top.node.parents.at(top.next++);
      const parent = id === undefined ? undefined : project.nodes.get(id);
      if (parent && follow(parent, top.node)) enter(parent);
      if (id !== undefined) continue;
      ordered.push(top.node);
      path.pop();
    }
  }
  return ordered;
}

export function isAncestor(project: Project, ancestor: ProjectNode, node: ProjectNode): boolean {
  return node.parents.includes(ancestor.id) || (ancestor !== node && withAncestors(project, [node]).includes(ancestor));
}
