import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { hashOf } from "../io/hash.js";
import { decodeText } from "../io/text.js";
import { writeAtomically } from "../io/write.js";
import type { MemoEntry, MemoStore } from "../project/memo.js";
import { BUILD } from "../version.js";
import { pack, unpack } from "./cache-format.js";

/** A run reads only the files that hold its nodes, and writes only those that changed. */
const SHARDS = 64;
const MOST_SHARD_BYTES = 8 * 1024 * 1024;
const STALE_DRAFT_MS = 60 * 60 * 1000;
const DIGEST_LENGTH = 22;

export function digest(text: string | Buffer): string {
  return hashOf("sha256", text, "base64url").slice(0, DIGEST_LENGTH);
}

export function cachesAreOff(env: NodeJS.ProcessEnv = process.env): boolean {
  return /^(0|false|no|off)$/i.test(env.VERIC_CACHE ?? "");
}

/** The memo between runs. Each file starts with a digest of the rest and of our build, so a damaged or foreign one is not used. */
export class DiskMemo implements MemoStore {
  private readonly shards = new Map<number, Map<string, MemoEntry>>();
  private readonly changed = new Set<number>();
  private readonly folder: string;
  private readonly mostShardBytes: number;
  private readonly build: string;

  constructor(cacheDir: string, { mostShardBytes = MOST_SHARD_BYTES, build = BUILD } = {}) {
    this.folder = join(cacheDir, "memo");
    this.mostShardBytes = mostShardBytes;
    this.build = build;
  }

  get(id: string): MemoEntry | undefined {
    return this.shard(shardOf(id)).get(id);
  }

  set(id: string, entry: MemoEntry): void {
    const index = shardOf(id);
    // The newest entry goes last, where it is the last to be dropped.
    this.shard(index).delete(id);
    this.shard(index).set(id, entry);
    this.changed.add(index);
  }

  /** Never fails: a cache that cannot be written only costs time. `isLive` tells the nodes that the project still has. */
  save(isLive: (id: string) => boolean): void {
    try {
      for (const index of this.changed) {
        let entries = [...this.shard(index)].filter(([id]) => isLive(id));
        let body = Buffer.from(pack(entries));
        while (body.length > this.mostShardBytes && entries.length > 0) {
          entries = entries.slice(Math.ceil(entries.length / 4));
          body = Buffer.from(pack(entries));
        }
        writeAtomically(this.fileOf(index), Buffer.concat([Buffer.from(this.sealOf(body)), body]));
      }
      if (this.changed.size > 0) this.sweepDrafts();
      this.changed.clear();
    } catch {
      // A read-only or full disk.
    }
  }

  private shard(index: number): Map<string, MemoEntry> {
    let shard = this.shards.get(index);
    if (!shard) this.shards.set(index, (shard = this.read(index)));
    return shard;
  }

  private read(index: number): Map<string, MemoEntry> {
    try {
      const bytes = readFileSync(this.fileOf(index));
      const body = bytes.subarray(DIGEST_LENGTH);
      if (bytes.toString("latin1", 0, DIGEST_LENGTH) === this.sealOf(body)) return new Map(unpack(decodeText(body)));
    } catch {
      // Missing or unreadable.
    }
    return new Map();
  }

  /** What a killed run left half written. */
  private sweepDrafts(): void {
    for (const name of readdirSync(this.folder).filter((each) => each.endsWith(".tmp"))) {
      const path = join(this.folder, name);
      if (Date.now() - statSync(path).mtimeMs > STALE_DRAFT_MS) rmSync(path);
    }
  }

  private sealOf(body: Buffer): string {
    return digest(this.build + digest(body));
  }

  private fileOf(index: number): string {
    return join(this.folder, `${index}.bin`);
  }
}

function shardOf(id: string): number {
  let hash = 0;
  for (let at = 0; at < id.length; at++) hash = (Math.imul(hash, 31) + id.charCodeAt(at)) >>> 0;
  return hash % SHARDS;
}
