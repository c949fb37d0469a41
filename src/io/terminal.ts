import { isAscii } from "../words.js";

/** Colour follows the terminal; `NO_COLOR` turns it off and `FORCE_COLOR` on. */
export function wantsColour(stream: object, env: NodeJS.ProcessEnv = process.env): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== "0" && env.FORCE_COLOR !== "false";
  return "isTTY" in stream && stream.isTTY === true && env.TERM !== "dumb";
}

/** Resolves once the system has all of the text, so that an exit cannot cut it short. A reader that has left is no fault. */
export async function writeFully(stream: NodeJS.WritableStream, text: string | Iterable<string>): Promise<void> {
  try {
    for (const piece of typeof text === "string" ? [text] : text) await write(stream, piece);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  }
}

function write(stream: NodeJS.WritableStream, text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const settle = (error?: Error | null): void => {
      if (error) return reject(error);
      stream.off("error", settle);
      resolve();
    };
    stream.once("error", settle);
    // The same bytes, with no encoding to do.
    stream.write(text, isAscii(text) ? "latin1" : "utf8", settle);
  });
}
