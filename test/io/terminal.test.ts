import { Writable } from "node:stream";
import { expect, test } from "vitest";
import { writeFully } from "../../src/io/terminal.js";

function streamThat(fail) {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      chunks.push(chunk);
      done(fail && Object.assign(new Error(fail), { code: fail }));
    },
  });
  return { stream, written: () => Buffer.concat(chunks).toString() };
}

test("every piece is written as UTF-8", async () => {
  const { stream, written } = streamThat();
  await writeFully(stream, ["plain ", "café ", "日本"]);
  expect(written()).toBe("plain café 日本");
});

test("a reader that has left ends the writing, and any other fault is raised", async () => {
  const { stream, written } = streamThat("EPIPE");
  await writeFully(stream, ["one", "two"]);
  expect(written()).toBe("one");
  await expect(writeFully(streamThat("ENOSPC").stream, "one")).rejects.toThrow("ENOSPC");
});
