/** Loading `node:crypto` takes as long as checking a small model does, so it waits for its first use. */
let crypto: typeof import("node:crypto") | undefined;

export function hashOf(algorithm: "md5" | "sha256", data: string | Buffer, encoding: "hex" | "base64url"): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  crypto ??= require("node:crypto") as typeof import("node:crypto");
  // Before Node 20.12 there is only the slower way.
  return "hash" in (crypto as object)
    ? crypto.hash(algorithm, data, encoding)
    : crypto.createHash(algorithm).update(data).digest(encoding);
}
