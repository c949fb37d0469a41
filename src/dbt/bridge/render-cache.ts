import { readFileSync } from "node:fs";
import { digest } from "../../check/cache.js";
import { writeAtomically } from "../../io/write.js";
import { BUILD } from "../../version.js";
import type { Invocation } from "../session.js";
import type { ProjectFacts, Rendered } from "./protocol.js";
import type { CompileListener, Worker } from "./worker.js";

/** Set by the shell, or read only by us. */
const IRRELEVANT = /^(_|OLDPWD|SHLVL|VERIC_\w+)$/;

/** All that Jinja can read but the warehouse and the clock. A change of settings makes dbt parse anew, which shows in the manifest. */
export function renderKey({ manifest, selected, version }: ProjectFacts, { words, env, cwd }: Invocation): string {
  const bytes = readFileSync(manifest);
  const pastMetadata = bytes.subarray(Math.max(0, bytes.indexOf('"nodes": {')));
  const variables = Object.entries(env).filter(([name]) => !IRRELEVANT.test(name));
  return digest(JSON.stringify([BUILD, version, digest(pastMetadata), selected, words, cwd, variables.sort()]));
}

/** Spares the worker the nodes that the last such command rendered, where their Jinja had no dealings with the warehouse. */
export class RenderCache implements Pick<Worker, "compile"> {
  private stored: Map<string, Rendered>;
  /** dbt cannot render a node twice in one process, so a second pass is given these again. */
  private readonly fresh = new Map<string, Rendered>();
  private readonly askers = new Set<string>();

  constructor(
    private readonly worker: Pick<Worker, "compile">,
    private readonly file: string,
    private readonly key: string,
  ) {
    this.stored = new Map(this.read().map((rendered) => [rendered.node, rendered]));
  }

  /** Whether anything came from the last command. If so, the next `compile` renders it afresh. */
  distrust(): boolean {
    const used = this.stored.size > 0;
    this.stored = new Map();
    return used;
  }

  async compile(nodes: readonly string[], allowed: readonly string[], listener: CompileListener): Promise<void> {
    const known = new Map([...this.stored, ...this.fresh]);
    // The listener hears of every node in order, as it would without a cache.
    let next = 0;
    const replayUpTo = (node?: string): void => {
      for (; next < nodes.length && nodes[next] !== node; next++) {
        const rendered = known.get(nodes[next] ?? "");
        if (rendered) listener.rendered(rendered);
      }
    };
    const missing = nodes.filter((node) => !known.has(node));
    await this.worker.compile(missing, allowed, {
      answer: (question) => {
        replayUpTo(question.node);
        this.askers.add(question.node);
        return listener.answer(question);
      },
      rendered: (rendered) => {
        replayUpTo(rendered.node);
        this.fresh.set(rendered.node, rendered);
        listener.rendered(rendered);
      },
    });
    replayUpTo();
    if (this.stored.size === 0) this.write();
  }

  private write(): void {
    const all = [...this.fresh.values()];
    // An ephemeral model must be rendered in the process that inlines it.
    const inlined = new Set(all.flatMap(({ inlines }) => inlines));
    const nodes = all.filter(({ node, body, pre, post, inlines }) => {
      const isPure = [body, pre, post].every((part) => !part || (part.sql && !part.withheld && part.statements.length === 0));
      return isPure && inlines.length === 0 && !inlined.has(node) && !this.askers.has(node);
    });
    const text = JSON.stringify(nodes);
    try {
      writeAtomically(this.file, `${digest(this.key + text)}\n${text}`);
    } catch {
      // The next command renders them again.
    }
  }

  /** The first line vouches for both the key and the content. */
  private read(): Rendered[] {
    try {
      const [seal, text = ""] = readFileSync(this.file, "utf8").split("\n");
      return seal === digest(this.key + text) ? (JSON.parse(text) as Rendered[]) : [];
    } catch {
      return [];
    }
  }
}
